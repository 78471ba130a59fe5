export { SignInPage as default } from '../../components/sign-in-page';
