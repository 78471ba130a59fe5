export { ModelPage as default } from '../../components/reference/model-pages';
