// Follows the room's events, and says so when they stop.
import { showAlerts, showDays, showHealth, showRooms, showZones } from './cards.js';
import { byId, clock, get, setText } from './dom.js';
import { drawPeople, drawRoom } from './map.js';
import { replaying } from './replay.js';
import { sound } from './sound.js';

// The room sends at least two events a second.
const silentAfter = 3000;
const cutOff = { headline: 'No connection to the room', advice: 'The room may not be empty. This page keeps trying.' };
const lost = {
  people: null, zones: {}, alerts: [], footnote: '', origin: '', banner: { tone: 'warning', ...cutOff }, health: { faults: [cutOff] },
};

let now = lost, room = null, days = null, incidents = null, venue = null;
let source = null, quietSince = 0, revision = null, describing = false, alertsSeen = '', venueCurrent = false;

function caption() {
  if (now.people === null) return 'count unknown';
  if (now.capacity > 0) return `in the room, of ${now.capacity} allowed`;
  return now.people.length === 1 ? 'person in the room' : 'people in the room';
}

function show() {
  const known = now.people !== null;
  byId('banner').dataset.tone = now.banner.tone;
  setText('headline', now.banner.headline);
  setText('advice', now.banner.advice);
  byId('now').dataset.tone = known ? now.banner.tone : 'unknown';
  setText('count', known ? now.people.length : '?');
  setText('caption', caption());
  setText('footnote', now.footnote);
  byId('footnote').hidden = now.footnote === '';
  // A badge that says Live would promise what the page cannot show.
  byId('origin').hidden = now.origin === '' || (!known && now.origin === 'Live');
  byId('origin').dataset.tone = now.origin === 'Live' ? 'calm' : 'warning';
  setText('origin', now.origin);
  showHealth(now);
  showRooms(venue, now !== lost && venueCurrent);
  sound(now.alerts.map(a => a.id));
  if (room === null) return;
  document.title = `${now.banner.headline || (known ? now.people.length : '?')} – ${room.name}`;
  showZones(room, now, days?.[0]);
  showAlerts(room, now, now === lost ? null : incidents);
  if (!replaying()) {
    drawPeople(now.people, now.alerts.map(a => a.zone));
    byId('map-note').hidden = known;
    setText('map-note', 'No data');
  }
}

async function describe() {
  const wanted = now.revision;
  describing = true;
  const answer = await get('room');
  describing = false;
  if (answer === null) return;
  [room, revision] = [answer, wanted];
  setText('name', room.name);
  drawRoom(room);
  show();
  await Promise.all([loadDays(), loadIncidents(), loadVenue()]);
}

async function loadDays() {
  days = await get('days');
  showDays(days);
}

async function loadIncidents() { incidents = await get('incidents') ?? incidents; }

async function loadVenue() {
  const answer = await get('venue');
  [venue, venueCurrent] = [answer ?? venue, answer !== null];
}

function connect() {
  source?.close();
  quietSince = Date.now();
  source = new EventSource('api/v1/events');
  source.onmessage = event => {
    [now, quietSince] = [JSON.parse(event.data), Date.now()];
    const alerts = now.alerts.map(a => a.id).join();
    if (alerts !== alertsSeen) {
      alertsSeen = alerts;
      setTimeout(loadIncidents, 1000); // by when they are stored
    }
    if (now.revision !== revision && !describing) describe();
    show();
  };
}

// A connection can die without a word, so silence is what counts. The screen's clock may be set back.
function supervise() {
  setText('clock', clock(Date.now() / 1000, room));
  if (Math.abs(Date.now() - quietSince) < silentAfter && source.readyState !== EventSource.CLOSED) return;
  now = lost;
  show();
  if (source.readyState === EventSource.CLOSED) get('now'); // which finds out whether the token has changed
  connect();
}

connect();
setInterval(supervise, 1000);
setInterval(() => venue?.shared !== false && now !== lost && loadVenue(), 2000);
setInterval(() => Promise.all([loadDays(), loadIncidents()]), 20000);
