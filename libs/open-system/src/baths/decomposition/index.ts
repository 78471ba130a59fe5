export * from './decomposer';
export * from './exponentials';
export * from './options';
export { ThermalBath } from './thermal-bath';
