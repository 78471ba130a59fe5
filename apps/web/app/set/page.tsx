export { SetPage as default } from '../../components/runs/set-pages';
