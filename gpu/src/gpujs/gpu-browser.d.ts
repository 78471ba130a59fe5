// This build of gpu.js needs no Node module and no native addon, so one import serves everywhere.
declare module 'gpu.js/dist/gpu-browser.js' {
  import type { GPU } from 'gpu.js';
  const library: typeof GPU;
  export default library;
}
