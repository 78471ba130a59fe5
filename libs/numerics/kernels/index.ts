// The WebAssembly kernels, in AssemblyScript. They allocate nothing and keep no state: every
// argument is a number or a byte address in the run's shared memory. A kernel whose first two
// arguments are `from` and `to` may be split over threads, and gives the same bits for any split.
export { diagonalizeBidiagonal } from './bidiagonal';
export { mapBlocks } from './blocks';
export { commute } from './commutator';
export {
  addFreeDiagram,
  addFreeMap,
  addFullDiagram,
  freeSides,
  multiplyStacks,
  sumPairings,
  sumStacks,
} from './diagrams';
export { ketDiffusion } from './diffusion';
export { multiplyPanels, packPanels } from './gemm';
export { hierarchyStage } from './hierarchy';
export { ketJumps } from './jumps';
export { ketBlend, ketDiagonalDot, ketDot, ketProduct, ketSeries, ketSum } from './kets';
export {
  cycleCarry,
  cycleProducts,
  cycleRead,
  modulatedSteps,
  smallExponential,
} from './modulated';
export { mixAxis, mixRows } from './polyadic';
export { carryWeights, sumLevels } from './paths';
export { reflectColumns, reflectRows } from './reflect';
export { runRows } from './rows';
export { multiplySplit } from './split';
export { transpose } from './transpose';
export { combine, dots, rotate } from './vectors';
