export { BenchmarksPage as default } from '../../components/study/benchmarks-page';
