import type { Workspace } from './workspace';

/** A row-major real matrix in a workspace. `stride` is the distance between rows, in bytes. */
export interface Plane {
  readonly address: number;
  readonly stride: number;
}

/** The right factor of a product, laid out as the kernel reads it. */
export class Panels {
  private readonly address: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly depth: number,
    private readonly columns: number,
  ) {
    this.address = workspace.vector(4 * Math.ceil(columns / 4) * depth).address;
  }

  /** Takes the entries of `source`, or of its transpose. */
  load({ address, stride }: Plane, transposed = false): this {
    const { depth, columns } = this;
    const strides = transposed ? [8, stride] : [stride, 8];
    const args = [depth, columns, address, ...strides, this.address];
    this.workspace.parallel('packPanels', Math.ceil(columns / 4), 2 * depth * columns, ...args);
    return this;
  }

  /** target += factor · left · this, where `left` has `rows` rows. */
  multiply(target: Plane, factor: number, left: Plane, rows: number): void {
    const { depth, columns } = this;
    this.workspace.parallel(
      'multiplyPanels',
      Math.ceil(rows / 4),
      rows * columns * depth,
      rows,
      columns,
      depth,
      left.address,
      left.stride,
      this.address,
      target.address,
      target.stride,
      factor,
    );
  }
}
