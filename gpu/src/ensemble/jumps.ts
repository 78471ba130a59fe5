// Quantum jumps. Between jumps ψ follows a Taylor series, as on the CPU, whose length suits each step:
//
//   ψ(t + s·h) = e^(iμs) Σ cₖ sᵏ,   (k + 1)·cₖ₊₁ = (h·A₀ − iμ)·cₖ + h Σⱼ Mⱼ Σₘ fⱼₘ·cₖ₋ₘ,
//
// with μ = h·Im⟨ψ|A|ψ⟩. It jumps where ‖ψ‖² falls to a uniform random number. The decay stays in the
// series, so that no result depends on a device's exp or log, which may be coarse.
import type { KetStepper } from './problem';

/** More terms would cancel to below f32's digits. */
const ORDER = 14;
const LEAST_TOLERANCE = 1e-7;
/** The last term of so long a step does not overflow. */
const SEGMENT_ANGLE = 32;

export const jumpStepper = (tolerance: number, step: number): KetStepper => ({
  vectors: ORDER + 2,
  products: ORDER,
  segments: { longest: step, angle: SEGMENT_ANGLE },
  shader: /* wgsl */ `
const ORDER = ${ORDER}u;
// The vector for the state at the end of a step.
const NEXT = ORDER + 1u;
const TOLERANCE = ${Math.max(tolerance, LEAST_TOLERANCE).toExponential()};
const LIMIT = TOLERANCE * TOLERANCE;
// Places in w.own: the squared norm at which it jumps, and the longest step worth trying.
const THRESHOLD = 0;
const REACH = 1;

fn begin(w: ptr<function, Walker>) {
  (*w).own = vec2(-1.0, 1e30);
  if (OPERATORS > 0u) { (*w).own[THRESHOLD] = uniformNumber(&(*w).stream); }
}

// One level of A₀·cₖ + Σⱼ Mⱼ Σₘ fⱼₘ·cₖ₋ₘ.
fn slope(row: u32, k: u32, terms: u32) -> vec2f {
  var sum = vec2f();
  for (var place = table[DRIFT + row]; place < table[DRIFT + row + 1u]; place++) {
    let entry = entries[place];
    var source = kets[at(k, entry.column)];
    if (FUNCTIONS > 0u && entry.shape > 0u) {
      source *= drive[entry.shape * TERMS];
      for (var m = 1u; m < min(terms, k + 1u); m++) {
        source += drive[entry.shape * TERMS + m] * kets[at(k - m, entry.column)];
      }
    }
    sum += times(entry.value, source);
  }
  return sum;
}

// Sums the series at s into NEXT, and returns the squared norm.
fn evaluate(order: u32, s: f32) -> f32 {
  var squares = 0.0;
  for (var row = member; row < N; row += TEAM) {
    var sum = kets[at(order, row)];
    for (var k = order; k > 0u; k--) { sum = s * sum + kets[at(k - 1u, row)]; }
    kets[at(NEXT, row)] = sum;
    squares += dot(sum, sum);
  }
  return total(vec2(squares, 0.0)).x;
}

// The s at which the squared norm meets the threshold, by the Illinois rule, and that norm.
fn locate(order: u32, end: vec2f, threshold: f32) -> vec2f {
  var low = vec2(0.0, 1.0 - threshold);
  var high = vec2(end.x, end.y - threshold);
  var found = end;
  var side = 0;
  for (var tries = 0; tries < 24 && abs(found.y - threshold) > 2e-7 * threshold; tries++) {
    found.x = clamp(low.x + (high.x - low.x) * low.y / (low.y - high.y), low.x, high.x);
    found.y = evaluate(order, found.x);
    let point = vec2(found.x, found.y - threshold);
    if (point.y > 0.0) {
      low = point;
      if (side > 0) { high.y *= 0.5; }
      side = 1;
    } else {
      high = point;
      if (side < 0) { low.y *= 0.5; }
      side = -1;
    }
  }
  return found;
}

// ‖Lψ‖² of one operator.
fn rate(index: u32, source: u32) -> f32 {
  var squares = 0.0;
  for (var row = table[BOUNDS + index] + member; row < table[BOUNDS + index + 1u]; row += TEAM) {
    let image = rowTimes(STACK, row, source);
    squares += dot(image, image);
  }
  return total(vec2(squares, 0.0)).x;
}

// Jumps from vector 0, unless the state is dark.
fn jump(w: ptr<function, Walker>) {
  (*w).own[THRESHOLD] = uniformNumber(&(*w).stream);
  if (FUNCTIONS > 0u) { expandDrive((*w).segment, (*w).time, 0.0); }
  let source = min(1u, ENTER);
  if (ENTER > 0u) { multiply(ENTER, N, 0u, 1u); }
  var left = 0.0;
  for (var index = 0u; index < OPERATORS; index++) { left += rate(index, source); }
  left *= uniformNumber(&(*w).stream);
  var chosen = 0u;
  var squares = 0.0;
  for (var index = 0u; index < OPERATORS && left >= 0.0; index++) {
    let own = rate(index, source);
    if (own > 0.0) {
      chosen = index;
      squares = own;
    }
    left -= own;
  }
  if (squares == 0.0) { return; }
  clear(2u);
  for (var row = table[BOUNDS + chosen] + member; row < table[BOUNDS + chosen + 1u]; row += TEAM) {
    kets[at(2u, table[LEVELS + row])] = rowTimes(STACK, row, source);
  }
  sync();
  if (LEAVE > 0u) { multiply(LEAVE, N, 2u, 3u); }
  scale(1.0 / sqrt(squares), 2u + source, 0u);
  if (member == 0u) { rows[cell(FIRED_COLUMN + table[CHANNELS + chosen])] += 1.0; }
}

fn advance(w: ptr<function, Walker>) {
  let span = number(segmentAt((*w).segment));
  let terms = table[segmentAt((*w).segment) + 2u];
  let remaining = span - (*w).time;
  let step = min(remaining, (*w).own[REACH]);
  if (FUNCTIONS > 0u) { expandDrive((*w).segment, (*w).time, step); }

  var share = vec2f();
  for (var row = member; row < N; row += TEAM) {
    let term = step * slope(row, 0u, terms);
    kets[at(1u, row)] = term;
    share += times(conjugate(kets[at(0u, row)]), term);
  }
  let shift = vec2(0.0, -total(share).y);
  var order = 0u;
  var last = 1.0;
  var before = 1.0;
  // A drive feeds each term from earlier ones, so that one small term proves nothing.
  while (order < ORDER && (last > LIMIT || (terms > 1u && (order < terms || before > LIMIT)))) {
    var squares = 0.0;
    for (var row = member; row < N; row += TEAM) {
      var term = kets[at(1u, row)];
      if (order > 0u) { term = step * slope(row, order, terms); }
      term = (term + times(shift, kets[at(order, row)])) / f32(order + 1u);
      kets[at(order + 1u, row)] = term;
      squares += dot(term, term);
    }
    before = last;
    last = total(vec2(squares, 0.0)).x;
    order++;
  }

  // A series that has not converged is used less far.
  var s = 1.0;
  let excess = max(last, select(0.0, before, terms > 1u));
  if (excess > LIMIT) {
    s = exp2((log2(LIMIT) - log2(excess)) / f32(2u * (order - min(1u, terms - 1u))));
    (*w).own[REACH] = 1.5 * s * step;
  } else {
    (*w).own[REACH] = max((*w).own[REACH], 2.0 * step);
  }
  (*w).error += 2.0 * sqrt(min(last, LIMIT) * min(1.0, s * s * last / max(before, 1e-30)));

  var end = vec2(s, evaluate(order, s));
  let jumps = end.y <= (*w).own[THRESHOLD];
  if (jumps) { end = locate(order, end, (*w).own[THRESHOLD]); }
  (*w).time = select((*w).time + end.x * step, span, end.x * step >= remaining);
  (*w).own[THRESHOLD] /= select(1.0, end.y, OPERATORS > 0u);
  scale(1.0 / sqrt(end.y), NEXT, 0u);
  if (jumps) { jump(w); }
}
`,
});
