export { SetsPage as default } from '../../components/runs/set-pages';
