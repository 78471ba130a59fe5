export { StudyPage as default } from '../../components/study/study-pages';
