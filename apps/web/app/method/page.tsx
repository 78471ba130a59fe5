export { MethodPage as default } from '../../components/reference/method-page';
