// The cards beside the map. Null is no data, and is never shown as a number.
import { byId, clock, duration, fill, html, setText } from './dom.js';
import { startReplay } from './replay.js';

const row = cells => html('tr', {}, ...cells.map(text => html('td', {}, text)));
const item = (tone, title, detail, ...after) =>
  html('li', { 'data-tone': tone }, html('div', {}, html('b', {}, title), html('span', { class: 'quiet' }, detail)), ...after);
const nothing = text => [html('li', { class: 'quiet' }, text)];

export function showZones(room, now, today) {
  const counts = new Map(Object.entries(now.zones)), visits = new Map(today?.zones.map(z => [z.name, z.visits]));
  const unknown = now.people === null ? '?' : 'No data';
  byId('zones-card').hidden = room.zones.length === 0;
  fill('zones', room.zones.map(z => [z.name, counts.get(z.name) ?? unknown, visits.get(z.name) ?? 'No data']), rows => rows.map(row));
}

export function showHealth(now) {
  const resting = now.banner.headline === 'Closed' && now.people === null;
  const items = resting ? [['calm', 'Closed', now.banner.advice]] : now.health.faults.map(f => [f.passing ? 'calm' : 'warning', f.headline, f.advice]);
  fill('health', items.length > 0 ? items : [['good', 'All is well', '']], all => all.map(parts => item(...parts)));
}

export function showDays(days) {
  const figure = (name, of) => [name, ...[0, 1].map(i => days ? of(days[i]) : '?')];
  const absent = day => day.open_s === 0 ? 'Closed' : 'No data';
  fill('days', [
    figure('Came in', d => d.visitors ?? absent(d)),
    figure('Most at once', d => d.peak ? `${d.peak} at ${d.peak_at}` : d.peak ?? '–'),
    figure('Usual stay', d => duration(d.median_stay_s)),
    figure('Open time with data', d => d.open_s === 0 ? '–' : `${Math.floor(100 * d.known_s / d.open_s + 0.5)}%`),
  ], rows => rows.map(row));
  fill('hours', days?.map(d => d.hours) ?? [[], []], ([today, yesterday]) => bars(today, yesterday));
}

function bars(today, yesterday) {
  const pairs = today.map(hour => ({ ...hour, before: yesterday.find(h => h.from === hour.from)?.visitors }));
  const used = pairs.map(p => p.state !== 'closed' || p.before > 0);
  const open = used.includes(true) ? pairs.slice(used.indexOf(true), used.lastIndexOf(true) + 1) : pairs;
  const most = Math.max(0, ...open.flatMap(p => [p.visitors ?? 0, p.before ?? 0])), step = Math.ceil(open.length / 4);
  const bar = visitors => {
    const element = html('i');
    element.style.height = `${100 * (visitors ?? 0) / Math.max(most, 1)}%`;
    return element;
  };
  setText('hours-key', open.length === 0 ? '' : `Each hour, up to ${most}. Blue: today. Grey: yesterday.${open.some(p => p.state === 'missing') ? ' Hatched: no data today.' : ''}`);
  return open.map((p, i) => html('div', { 'data-state': p.state, title: `${p.from}: ${p.visitors ?? 'no data'} today, ${p.before ?? 'no data'} yesterday` },
    bar(p.before), bar(p.visitors), i % step === 0 && i < open.length - step / 2 ? html('span', {}, p.from) : ''));
}

export function showAlerts(room, now, incidents) {
  const all = [...now.alerts, ...(incidents ?? []).filter(i => i.to !== null && !now.alerts.some(a => a.id === i.id))].slice(0, 20);
  fill('alerts', [all, incidents === null, room.time_zone], () => all.length === 0 ? nothing(incidents ? 'None in the last 7 days.' : 'Unknown.') : all.map(a => {
    const button = html('button', { type: 'button' }, 'Replay'), since = clock(a.from, room, { weekday: 'short' });
    button.addEventListener('click', () => startReplay(a.id, room));
    return a.to === null ? item('alarm', a.message, `Since ${since}`, button) : item('calm', a.message, `${since}, for ${duration(a.to - a.from)}`, button);
  }));
}

export function showRooms(venue, connected) {
  byId('rooms-card').hidden = !venue?.shared;
  const rooms = (venue?.rooms ?? []).map(r => connected ? r : { name: r.name, tone: 'warning', words: 'No connection', people: null });
  fill('rooms', rooms, () => rooms.length === 0 ? nothing('None has been heard.') : rooms.map(r =>
    item(r.tone, r.name, r.words, html('span', { class: 'figure' }, r.people === null ? '?' : r.capacity ? `${r.people} of ${r.capacity}` : r.people))));
}
