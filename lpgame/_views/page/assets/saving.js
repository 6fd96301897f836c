// A draw as the CSV and GeoJSON that `lpgame sample` writes.

const COORDINATES = ["x", "y", "longitude", "latitude"];
const COLUMNS = ["day", "trap", "arc", "arc_name", "node", "towards", "distance", ...COORDINATES, "unit"];

// The coordinates at a share of an arc, from the polynomials through the rows of one piece of its track.
function alongTrack(track, share) {
  const rows = track.find((piece) => share <= piece.at(-1)[0]) ?? track.at(-1);
  const weights = rows.map(([knot]) =>
    rows.reduce((product, [other]) => (other === knot ? product : (product * (share - other)) / (knot - other)), 1),
  );
  // Differences from the first row keep a constant coordinate exact.
  const values = rows[0].map((first, column) => first + dot(weights, rows.map((row) => row[column] - first)));
  const [, x, y, longitude, latitude] = values;
  if (longitude === undefined) return [x, y];
  // A track runs on past 180 degrees, so that it has no jump. So does x, if it is a longitude.
  const turns = 360 * Math.round(longitude / 360);
  return [Math.abs(x - longitude) < 1 ? x - turns : x, y, longitude - turns, latitude];
}

// A value for each column that applies: a number, or a name.
function describeTrap(network, point, index) {
  const { nodes, arcs, unit } = network;
  if (point.share === 0 || point.share === 1) point = { node: (point.share ? arcs.heads : arcs.tails)[point.arc] };
  const { node, arc, share } = point;
  const atNode = node !== undefined;
  const [x, y, longitude, latitude] =
    (atNode ? nodes.located[node] : arcs.tracks[arc] && alongTrack(arcs.tracks[arc], share)) ?? [];
  const row = { day: 1, trap: index + 1, x, y, longitude, latitude, unit };
  if (atNode) return { ...row, node: nodes.names[node], distance: 0 };
  const [tail, head] = [nodes.names[arcs.tails[arc]], nodes.names[arcs.heads[arc]]];
  return { ...row, arc, arc_name: arcs.names[arc], node: tail, towards: head, distance: share * arcs.lengths[arc] };
}

function planCsv(rows) {
  const cell = (value) => (Array.isArray(value) ? value[1] : (value ?? ""));
  const lines = [COLUMNS, ...rows.map((row) => COLUMNS.map((column) => cell(row[column])))];
  const text = lines.map((line) => line.join(",") + "\n").join("");
  // Without the byte-order mark, Excel reads UTF-8 as a local encoding.
  return /^[\0-\x7f]*$/.test(text) ? text : "\ufeff" + text;
}

function planGeoJson(rows) {
  const json = (value) => (Array.isArray(value) ? value[2] : JSON.stringify(value ?? null));
  const onGlobe = rows.some((row) => row.longitude !== undefined);
  const features = rows.map((row) => {
    const [x, y] = onGlobe ? [row.longitude, row.latitude] : [row.x, row.y];
    const geometry = x === undefined ? "null" : `{"type": "Point", "coordinates": [${x}, ${y}]}`;
    const members = COLUMNS.filter((name) => !COORDINATES.includes(name)).map((x) => `"${x}": ${json(row[x])}`);
    return `{"type": "Feature", "geometry": ${geometry}, "properties": {${members.join(", ")}}}`;
  });
  return `{"type": "FeatureCollection", "features": [\n${features.join(",\n")}\n]}\n`;
}

function download(name, type, text) {
  const link = document.createElement("a");
  Object.assign(link, { download: name, href: URL.createObjectURL(new Blob([text], { type })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
