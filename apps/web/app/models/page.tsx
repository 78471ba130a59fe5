export { ModelsPage as default } from '../../components/reference/model-pages';
