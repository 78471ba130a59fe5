export { PaperPage as default } from '../../components/reference/paper-pages';
