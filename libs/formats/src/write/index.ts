export * from './csv';
export * from './netcdf';
export * from './npz';
