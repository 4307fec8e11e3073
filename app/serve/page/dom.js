// Text from the room only ever enters the page as text.

export const byId = id => document.getElementById(id);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) => build(document.createElementNS(byId('map').namespaceURI, tag), attributes, children);

// setText leaves text that is right alone, so that a screen reader says it once.
export function setText(id, text) {
  if (byId(id).textContent !== String(text)) byId(id).textContent = text;
}

const shown = new Map();

// fill makes an element's children anew if the data differs from the last.
export function fill(id, data, make) {
  const key = JSON.stringify(data);
  if (shown.get(id) !== key) {
    shown.set(id, key);
    byId(id).replaceChildren(...make(data));
  }
}

// get returns a route's answer, or null if there is none in time.
export async function get(route) {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), 10000);
  try {
    const response = await fetch(`api/v1/${route}`, { signal: limit.signal });
    if (response.status === 401) location.reload(); // which asks for the new token
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

// clock spells seconds since 1970 by the site's own clock.
export function clock(seconds, room, parts = {}) {
  const options = { hour: '2-digit', minute: '2-digit', ...parts };
  const date = new Date(seconds * 1000);
  try {
    return date.toLocaleString('en-GB', { ...options, timeZone: room?.time_zone || undefined });
  } catch {
    return date.toLocaleString('en-GB', options); // a zone that this browser does not know
  }
}

export function duration(seconds) {
  if (seconds === null) return '–';
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return `${(seconds / 3600).toFixed(1)} h`;
}
