export { NewPage as default } from '../../components/editor/new-page';
