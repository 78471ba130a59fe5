export { QueuePage as default } from '../../components/study/queue-page';
