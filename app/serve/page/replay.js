// A replay takes the map over. The count and the banner stay live.
import { byId, clock, get, setText } from './dom.js';
import { drawPeople } from './map.js';

const trailSeconds = 8;
// A wall that somebody left on a replay goes back to now by itself.
const forgottenAfter = 60000;
const slider = byId('replay-time');
let replay = null, playing = false, touched = 0;

export const replaying = () => replay !== null;

export async function startReplay(id, room) {
  const answer = await get(`incidents/${encodeURIComponent(id)}`);
  if (answer === null) return;
  replay = { ...answer, room, people: new Map(answer.seconds.map(s => [s.t, s.people])) };
  slider.min = 0;
  slider.max = Math.max(Math.min(answer.to - 1, answer.seconds.at(-1)?.t ?? answer.to) - answer.from, 0);
  slider.value = 0;
  byId('replay').hidden = false;
  byId('map-card').scrollIntoView({ block: 'center' });
  play(true);
}

function play(on) {
  [playing, touched] = [on, Date.now()];
  setText('replay-play', on ? 'Pause' : 'Play');
  draw();
}

function draw() {
  const t = replay.from + Number(slider.value), people = replay.people.get(t) ?? null;
  const trail = ({ target }) => Array.from({ length: trailSeconds + 1 }, (_, ago) => replay.people.get(t - ago)?.find(p => p.target === target)).filter(Boolean);
  drawPeople(people, [replay.incident.zone], (people ?? []).map(trail));
  byId('map-note').hidden = false;
  setText('map-note', `Replay of ${clock(t, replay.room, { weekday: 'short', second: '2-digit' })}${people === null ? ': no data' : ''}`);
}

function leave() {
  replay = null;
  byId('replay').hidden = true;
}

const atEnd = () => slider.value === slider.max;

byId('replay-leave').addEventListener('click', leave);
slider.addEventListener('input', () => play(false));
byId('replay-play').addEventListener('click', () => {
  if (atEnd()) slider.value = 0;
  play(!playing);
});
setInterval(() => {
  if (replay === null) return;
  if (playing) {
    slider.stepUp();
    play(!atEnd());
  } else if (Date.now() - touched > forgottenAfter) {
    leave();
  }
}, 500);
