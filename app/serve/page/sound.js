// A browser plays nothing until somebody has touched the page, unless it is told otherwise at its start.
import { byId, setText } from './dom.js';

const repeatEvery = 15000;
const audio = new AudioContext();
let wanted = true, causes = [], silenced = [], rung = 0;

const audible = () => wanted && audio.state === 'running';
const ringing = () => audible() && causes.some(cause => !silenced.includes(cause));

function ring() {
  rung = Date.now();
  for (const [i, hertz] of [988, 740, 988, 740].entries()) {
    const note = new OscillatorNode(audio, { frequency: hertz }), volume = new GainNode(audio, { gain: 0 });
    const start = audio.currentTime + 0.2 * i;
    volume.gain.setValueAtTime(0, start).linearRampToValueAtTime(0.5, start + 0.02).linearRampToValueAtTime(0, start + 0.2);
    note.connect(volume).connect(audio.destination);
    note.start(start);
    note.stop(start + 0.2);
  }
}

// sound rings at each new cause, and again now and then until it is silenced or over.
export function sound(now) {
  const fresh = now.some(cause => !causes.includes(cause));
  [causes, silenced] = [now, silenced.filter(cause => now.includes(cause))];
  if (ringing() && (fresh || Date.now() - rung > repeatEvery)) ring();
  setText('sound', ringing() ? 'Silence' : audible() ? 'Turn sound off' : 'Turn sound on');
}

byId('sound').addEventListener('click', async () => {
  if (ringing()) {
    silenced = causes;
  } else if (audible()) {
    wanted = false;
  } else {
    wanted = true;
    await audio.resume();
    ring();
  }
  sound(causes);
});
