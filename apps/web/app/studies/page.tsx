export { StudiesPage as default } from '../../components/study/study-pages';
