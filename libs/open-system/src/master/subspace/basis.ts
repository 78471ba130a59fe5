import { Matrix, multiply, SparseMatrix } from '@rholab/numerics';
import type { State } from '../../model/state';
import type { OpenSystem } from '../../model/system';
import { operatorNorm } from '../../outputs/meter';
import type { Redfield } from '../redfield/redfield';

/** A problem's operators in the basis from which subspaces take their states. */
export class Basis {
  readonly hamiltonian: SparseMatrix;
  readonly jumps: readonly SparseMatrix[];
  readonly initial: State;
  readonly observables: readonly SparseMatrix[];
  /** Σ L†L. */
  readonly loss: SparseMatrix;
  readonly baths: readonly { k: SparseMatrix; lambda: SparseMatrix }[];
  private readonly norms = new Map<SparseMatrix, number>();
  private readonly entered = new Map<SparseMatrix, SparseMatrix>();

  constructor(
    readonly system: OpenSystem,
    readonly redfield: Redfield | null,
  ) {
    const { operators } = system;
    const eigen = redfield?.atStart;
    const { pure, matrix } = operators.initial as State;
    this.hamiltonian = eigen
      ? SparseMatrix.fromDense(Matrix.diagonal(eigen.values))
      : operators.hamiltonian.at(0);
    this.jumps = operators.jumps.map((jump) => this.enter(jump.at(0)));
    this.initial = {
      pure,
      matrix:
        pure && eigen
          ? SparseMatrix.fromDense(multiply(eigen.vectors.adjoint(), matrix.toDense()))
          : this.enter(matrix),
    };
    this.observables = operators.observables.flatMap((observable) =>
      observable.operators.flatMap(({ terms }) => terms.map((term) => this.enter(term.matrix))),
    );
    this.loss = this.jumps.reduce(
      (sum, jump) => sum.plus(jump.adjoint().times(jump)),
      SparseMatrix.zero(system.space.dimension),
    );
    this.baths = (eigen?.baths ?? []).map(({ k, lambda }) => ({
      k: SparseMatrix.fromDense(k),
      lambda: SparseMatrix.fromDense(lambda),
    }));
  }

  normOf(operator: SparseMatrix): number {
    const norm = this.norms.get(operator) ?? operatorNorm(operator);
    this.norms.set(operator, norm);
    return norm;
  }

  enter(operator: SparseMatrix): SparseMatrix {
    const vectors = this.redfield?.atStart.vectors;
    if (!vectors) return operator;
    const entered =
      this.entered.get(operator) ??
      SparseMatrix.fromDense(multiply(vectors.adjoint(), operator.toDense(), vectors));
    this.entered.set(operator, entered);
    return entered;
  }
}
