export { PapersPage as default } from '../../components/reference/paper-pages';
