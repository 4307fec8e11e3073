// The map is drawn in thousandths of its longer side, with y turned to run down the screen.
import { byId, svg } from './dom.js';

const map = byId('map');
const people = svg('g', { id: 'people' });
let scale = 1, left = 0, top = 0, zones = new Map();

const x = p => (p.x - left) * scale;
const y = p => (top - p.y) * scale;
const points = outline => outline.map(p => `${x(p)},${y(p)}`).join(' ');
const polygon = (kind, outline) => svg('polygon', { class: kind, points: points(outline) });
const line = (kind, { a, b }) => svg('line', { class: kind, x1: x(a), y1: y(a), x2: x(b), y2: y(b) });
const corners = ({ min, max }) => [min, { x: max.x, y: min.y }, max, { x: min.x, y: max.y }];

function bounds(all) {
  const edge = (pick, axis) => all.reduce((most, p) => pick(most, p[axis]), all[0][axis]);
  return { min: { x: edge(Math.min, 'x'), y: edge(Math.min, 'y') }, max: { x: edge(Math.max, 'x'), y: edge(Math.max, 'y') } };
}

// labels names each zone at its top, or lower down where another's name is in the way.
function labels(all) {
  const taken = [];
  return all.map(zone => {
    const { min, max } = bounds(zone.outline), name = zone.name.length > 30 ? `${zone.name.slice(0, 29)}…` : zone.name;
    const size = Math.max(20, Math.min(34, 1.6 * (max.x - min.x) * scale / name.length));
    const at = { x: (x(min) + x(max)) / 2, y: y(max) + 12, half: 0.3 * size * name.length };
    while (taken.some(o => Math.abs(o.y - at.y) < 36 && Math.abs(o.x - at.x) < o.half + at.half)) at.y += 36;
    taken.push(at);
    return svg('text', { x: at.x, y: at.y, 'font-size': size }, name);
  });
}

function plan(room) {
  const { min, max } = room.plan;
  return svg('image', { href: `api/v1/plan?${room.plan_tag}`, x: x(min), y: y(max), width: x(max) - x(min), height: y(min) - y(max), preserveAspectRatio: 'none' });
}

export function drawRoom(room) {
  const margin = 20;
  const { min, max } = bounds([...corners(room.area), ...room.zones.flatMap(z => z.outline)]);
  [scale, left, top] = [1000 / Math.max(max.x - min.x, max.y - min.y), min.x, max.y];
  map.setAttribute('viewBox', `${-margin} ${-margin} ${x(max) + 2 * margin} ${y(min) + 2 * margin}`);
  zones = new Map(room.zones.map(z => [z.name.trim(), polygon('zone', z.outline)]));
  map.replaceChildren(
    polygon('floor', room.outline ?? corners(room.area)),
    ...(room.plan ? [plan(room)] : []),
    ...zones.values(),
    ...(room.obstacles ?? []).map(outline => polygon('obstacle', outline)),
    ...room.walls.map(wall => line('wall', wall)),
    ...(room.doors ?? []).map(door => line('door', door)),
    ...labels(room.zones),
    people);
}

// drawPeople takes null for an unknown count, which must not look like an empty room.
export function drawPeople(all, alertedZones, trails = []) {
  map.classList.toggle('unknown', all === null);
  for (const [name, shape] of zones) shape.classList.toggle('alerted', alertedZones.includes(name));
  people.replaceChildren(
    ...trails.map(trail => svg('polyline', { class: 'trail', points: points(trail) })),
    ...(all ?? []).map(p => svg('g', { class: 'person', transform: `translate(${x(p)} ${y(p)})` },
      svg('circle', { r: Math.max(p.sigma * scale, 28) }), svg('circle', { r: 16 }))));
}
