// One panel, with zoom and read-out, by pointer or by keys.
import { cropTo, drawAlone, readOut } from '@rholab/plot';
import type { Panel, Share } from '@rholab/plot';
import { useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';
import { formatNumber } from '../../lib/format';
import { toElement } from './svg';

/** A narrower plot is drawn at this width, and scaled down. */
const LEAST_WIDTH = 480;
const LEAST_DRAG = 0.015;
const STEP = 0.02;
const ARROWS: Record<string, Share> = {
  ArrowLeft: { x: -STEP, y: 0 },
  ArrowRight: { x: STEP, y: 0 },
  ArrowUp: { x: 0, y: STEP },
  ArrowDown: { x: 0, y: -STEP },
};
const clamp = (share: number): number => Math.max(0, Math.min(1, share));

export function PanelView({ panel }: { panel: Panel }): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [window, setWindow] = useState<Parameters<typeof cropTo>[1]>();
  const [flipped, setFlipped] = useState(false);
  const [cursor, setCursor] = useState<Share>();
  const [anchor, setAnchor] = useState<Share>();
  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    const measure = (): void => setWidth(Math.max(LEAST_WIDTH, element.clientWidth));
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const isLog = ((panel.heatMap ? panel.heatMap.scale : panel.yScale) === 'log') !== flipped;
  const drawn = useMemo(() => {
    if (width === 0) return undefined;
    const scale = isLog ? 'log' : 'linear';
    const scaled: Panel = panel.heatMap
      ? { ...panel, heatMap: { ...panel.heatMap, scale } }
      : { ...panel, yScale: scale };
    const shown = window ? cropTo(scaled, window) : scaled;
    const drawing = drawAlone(shown, width);
    return { ...drawing, shown, element: toElement(drawing.tree) };
  }, [panel, window, isLog, width]);
  if (!drawn)
    return (
      <figure>
        <div ref={holder} />
      </figure>
    );

  const { frame, axes, shown, height } = drawn;
  const reading = cursor && readOut(shown, axes, cursor);
  const shareOf = ({ clientX, clientY, currentTarget }: PointerEvent): Share => {
    const box = currentTarget.getBoundingClientRect();
    const scale = width / box.width;
    return {
      x: clamp((scale * (clientX - box.left) - frame.left) / frame.width),
      y: clamp(1 - (scale * (clientY - box.top) - frame.top) / frame.height),
    };
  };
  const zoom = (a: Share, b: Share): void => {
    const range = (key: 'x' | 'y'): [number, number] => {
      const ends = [a, b].map((corner) => axes[key].valueAt(corner[key]));
      return [Math.min(...ends), Math.max(...ends)];
    };
    if (Math.abs(a.x - b.x) > LEAST_DRAG && !panel.xNames)
      setWindow({ x: range('x'), y: range('y') });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { x, y } = cursor ?? { x: 0.5, y: 0.5 };
    const move = ARROWS[event.key];
    if (move) setCursor({ x: clamp(x + move.x), y: clamp(y + move.y) });
    else if (['+', '='].includes(event.key))
      zoom({ x: x / 2, y: y / 2 }, { x: (1 + x) / 2, y: (1 + y) / 2 });
    else if (['-', '0', 'Escape'].includes(event.key)) setWindow(undefined);
    else return;
    event.preventDefault();
  };
  const across = (share: number): number => frame.left + share * frame.width;
  const down = (share: number): number => frame.top + (1 - share) * frame.height;
  const band = anchor && cursor && (panel.heatMap ? [anchor.y, cursor.y] : [0, 1]);
  return (
    <figure>
      <div
        ref={holder}
        className="plot"
        role="group"
        aria-label="A plot. Arrow keys move the read-out, plus zooms in, and minus resets."
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          setAnchor(shareOf(event));
          setCursor(shareOf(event));
        }}
        onPointerMove={(event) => setCursor(shareOf(event))}
        onPointerUp={(event) => (anchor && zoom(anchor, shareOf(event)), setAnchor(undefined))}
        onPointerCancel={() => setAnchor(undefined)}
        onPointerLeave={({ pointerType }) => pointerType === 'mouse' && setCursor(undefined)}
        onDoubleClick={() => setWindow(undefined)}
      >
        {drawn.element}
        <svg className="overlay" viewBox={`0 0 ${width} ${height}`} aria-hidden>
          {band && (
            <path
              className="band"
              d={`M${across(anchor.x)} ${down(band[0])}H${across(cursor.x)}V${down(band[1])}H${across(anchor.x)}z`}
            />
          )}
          {reading && <circle cx={across(reading.share.x)} cy={down(reading.share.y)} r={5} />}
        </svg>
      </div>
      <figcaption className="row">
        <output>
          {reading ? (
            reading.values
              .map(
                ({ name, value, error }) =>
                  `${name} = ${typeof value === 'string' ? value : formatNumber(value, 7)}${error ? ` ± ${formatNumber(error, 2)}` : ''}`,
              )
              .join(',  ')
          ) : (
            <span className="muted">Point to read a value, and drag to zoom.</span>
          )}
        </output>
        {window && <button onClick={() => setWindow(undefined)}>Reset zoom</button>}
        <button aria-pressed={isLog} onClick={() => setFlipped(!flipped)}>
          Log scale
        </button>
      </figcaption>
    </figure>
  );
}

export function Panels({ panels }: { panels: readonly Panel[] }): ReactNode {
  return panels.map((panel, k) => (
    <PanelView key={`${k} ${panel.xLabel} ${panel.yLabel}`} panel={panel} />
  ));
}
