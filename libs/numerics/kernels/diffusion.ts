// One jump's part of a step of quantum state diffusion, on kets as in kets.ts.

/**
 * Adds to `out` the terms of a jump L over a step h, given the kets x, Lx and L²x. For complex noise,
 * `twice` is 0 and the noise is ξ. The equations are in open-system's sampling/diffusion.ts.
 */
export function ketDiffusion(
  bytes: usize,
  out: usize,
  x: usize,
  once: usize,
  twice: usize,
  h: f64,
  noiseRe: f64,
  noiseIm: f64,
): void {
  const isReal = twice != 0;
  const last = isReal ? twice : once;
  let norm = f64x2.splat(0);
  let rate = norm;
  let meanRe = norm;
  let meanIm = norm;
  let squareRe = norm;
  let squareIm = norm;
  for (let at: usize = 0; at < bytes; at += 16) {
    const a = v128.load(x + at);
    const swapped = v128.shuffle<f64>(a, a, 1, 0);
    const b = v128.load(once + at);
    const c = v128.load(last + at);
    norm = f64x2.add(norm, f64x2.mul(a, a));
    rate = f64x2.add(rate, f64x2.mul(b, b));
    meanRe = f64x2.add(meanRe, f64x2.mul(a, b));
    meanIm = f64x2.add(meanIm, f64x2.mul(swapped, b));
    squareRe = f64x2.add(squareRe, f64x2.mul(a, c));
    squareIm = f64x2.add(squareIm, f64x2.mul(swapped, c));
  }
  const scale = 1 / realPart(norm);
  const re = scale * realPart(meanRe);
  const im = scale * imaginaryPart(meanIm);
  // The factors of x, Lx and L²x.
  let ownRe = h * (0.5 * scale * realPart(rate) - re * re - im * im) - re * noiseRe + im * noiseIm;
  let ownIm = -re * noiseIm - im * noiseRe;
  if (isReal) {
    ownRe += h * (0.5 * scale * realPart(squareRe) - re * re + im * im);
    ownIm += h * (0.5 * scale * imaginaryPart(squareIm) - 2 * re * im);
  }
  const onceRe = noiseRe + (isReal ? 2 * h : h) * re;
  const onceIm = isReal ? 0 : noiseIm - h * im;
  const twiceRe = f64x2.splat(isReal ? -0.5 * h : 0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const sum = f64x2.add(
      f64x2.add(
        times(ownRe, ownIm, v128.load(x + at)),
        times(onceRe, onceIm, v128.load(once + at)),
      ),
      f64x2.add(v128.load(out + at), f64x2.mul(twiceRe, v128.load(last + at))),
    );
    v128.store(out + at, sum);
  }
}

function realPart(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** Of ⟨a|b⟩, from the products of b with a's swapped lanes. */
function imaginaryPart(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 1) - f64x2.extract_lane(lanes, 0);
}

function times(re: f64, im: f64, z: v128): v128 {
  return f64x2.add(
    f64x2.mul(f64x2.splat(re), z),
    f64x2.mul(f64x2(-im, im), v128.shuffle<f64>(z, z, 1, 0)),
  );
}
