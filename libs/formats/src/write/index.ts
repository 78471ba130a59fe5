export * from './csv';
export * from './netcdf';
export * from './npz';
export * from './molecular';
