import { Panels } from '../runtime/gemm';
import type { Plane } from '../runtime/gemm';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { Matrix } from './matrix';

/** Below this many multiply-adds, copying into the workspace costs more than the kernel saves. */
const SMALL_PRODUCT = 1500;

/** The product of matrices, from left to right. */
export function multiply(first: Matrix, ...others: Matrix[]): Matrix {
  return others.reduce((a, b) => {
    if (a.columns !== b.rows) throw new RangeError('The sizes of the factors do not match.');
    const small = a.rows * a.columns * b.columns <= SMALL_PRODUCT;
    return small ? multiplyByRows(a, b) : multiplyByKernel(a, b);
  }, first);
}

function multiplyByRows(a: Matrix, b: Matrix): Matrix {
  const { columns } = b;
  const product = new Matrix(a.rows, columns);
  for (let i = 0, at = 0; i < a.rows; i++) {
    for (let k = 0; k < a.columns; k++, at++) {
      product.addRun(i * columns, b, k * columns, columns, a.re[at], a.im ? a.im[at] : 0);
    }
  }
  return product;
}

function multiplyByKernel(a: Matrix, b: Matrix): Matrix {
  const workspace = Workspace.current;
  const { rows, columns: depth } = a;
  const { columns } = b;
  const plane = ({ address }: Vector, width: number): Plane => ({ address, stride: 8 * width });
  return workspace.scoped(() => {
    const panels = new Panels(workspace, depth, columns);
    const load = (values: Float64Array): void => {
      workspace.scoped(() => panels.load(plane(workspace.copyOf(values), columns)));
    };
    const aRe = workspace.copyOf(a.re);
    const aIm = a.im && workspace.copyOf(a.im);
    load(b.re);
    const re = workspace.vector(rows * columns);
    const im = a.im || b.im ? workspace.vector(rows * columns) : null;
    const accumulate = (target: Vector | null, sign: number, left: Vector | null): void => {
      if (target && left) panels.multiply(plane(target, columns), sign, plane(left, depth), rows);
    };
    accumulate(re, 1, aRe);
    accumulate(im, 1, aIm);
    if (b.im) {
      load(b.im);
      accumulate(re, -1, aIm);
      accumulate(im, 1, aRe);
    }
    return new Matrix(rows, columns, re.values.slice(), im?.values.slice());
  });
}
