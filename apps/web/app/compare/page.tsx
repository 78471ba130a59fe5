export { ComparePage as default } from '../../components/run/compare-page';
