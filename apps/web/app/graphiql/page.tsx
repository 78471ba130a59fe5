export { GraphiqlPage as default } from '../../components/graphiql-page';
