import { firstText, isGiven, type Values } from './values.js';

/** `text` and `protected` ask for the name without the coordinates. Any other wish hides the place. */
const SHOWS_NAME = /^(|public|text|protected)$/i;
/** Two numbers with decimals side by side, as in a map's address, or degrees and minutes. */
const COORDINATES = /geo:|\d[.,]\d{2,}[^\d]{1,12}\d{1,3}[.,]\d{2}|\d°\s*\d/i;

/** The text of a check-in that came without any, or '' for another post. It never gives coordinates. */
export function checkinText(values: Values): string {
  if (!values.get('checkin')?.some(isGiven)) return '';
  const name = placeName(firstText(values, 'checkin'));
  const isShown = name && !COORDINATES.test(name) && SHOWS_NAME.test(firstText(values, 'location-visibility'));
  return isShown ? `At ${name}` : 'Checked in';
}

/** A place may be a geo URI, as in `geo:51.05,3.72;name=The Mill;url=…`. IndiePass does not encode the name. */
function placeName(place: string): string {
  if (!/^geo:/i.test(place)) return place.slice(0, 300);
  const name = /;name=(.*?)(?:;[\w-]+=|$)/is.exec(place.slice(0, 1000))?.[1]?.trim() ?? '';
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
