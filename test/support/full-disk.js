// Loaded into a command and its children with --import. While the file FULL_DISK_FLAG exists, a write
// that would make a file longer fails as it does on a full disk.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import process from 'node:process';

const { writeSync, writeFileSync } = fs;
const isFull = () => fs.existsSync(process.env.FULL_DISK_FLAG);

function refuse() {
  const fault = { code: 'ENOSPC', errno: -28, syscall: 'write' };
  throw Object.assign(new Error('ENOSPC: no space left on device, write'), fault);
}

fs.writeSync = (fd, ...rest) => {
  const [, , length, position] = rest;
  const file = fs.fstatSync(fd);
  if (isFull() && file.isFile() && !(position + length <= file.size)) refuse();
  return writeSync(fd, ...rest);
};
fs.writeFileSync = (path, content, options) => {
  writeFileSync(path, isFull() ? '' : content, options);
  if (isFull()) refuse();
};
syncBuiltinESMExports();
