// Results as an SVG chart: one row a program, one panel a measure, the peer as a line at 1.
import { sections } from "./catalog.js";
import { cost, gain, geometricMean, share, speedup } from "./report.js";

const [labelWidth, panelWidth, barRoom, rowHeight, top] = [175, 270, 195, 19, 62];

function text(x, y, content, attributes = "") {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${escaped}</text>`;
}

function rowsOf(programs, panels) {
  return ["large", "paper", "drivers"].flatMap((section) => {
    const members = programs.filter((program) => program.section === section);
    if (members.length === 0) return [];
    const rows = members.map((program) => ({ label: program.name, ratios: panels.map(({ ratio }) => ratio(program)) }));
    const means = panels.map((_, i) => geometricMean(rows.map(({ ratios }) => ratios[i])));
    return [{ label: sections[section], bold: true }, ...rows, { label: "geometric mean", bold: true, ratios: means }];
  });
}

function drawPanel({ title, note, format, colour }, index, rows) {
  const left = labelWidth + index * panelWidth;
  const unit = barRoom / Math.max(1, ...rows.map(({ ratios }) => ratios?.[index]).filter(Number.isFinite));
  const bars = rows.flatMap(({ ratios, bold }, row) => {
    if (!Number.isFinite(ratios?.[index])) return [];
    const [y, width] = [top + row * rowHeight, ratios[index] * unit];
    return [
      `<rect x="${left}" y="${y - 11}" width="${width.toFixed(1)}" height="13" fill="${colour}" opacity="${bold ? 1 : 0.6}"/>`,
      text(left + Math.max(width, unit) + 5, y, format(ratios[index]), bold ? 'font-weight="bold"' : ""),
    ];
  });
  const peerLine = `<path d="M${(left + unit).toFixed(1)} ${top + 3}v${(rows.length - 1) * rowHeight + 3}" stroke="#222" stroke-dasharray="3 2"/>`;
  return [text(left, 22, title, 'font-weight="bold" font-size="13"'), text(left, 38, note, 'fill="#666"'), ...bars, peerLine];
}

export function chart({ programs, engines, peer }) {
  const engine = Object.keys(engines)[0];
  const panels = [
    { title: `Run speed on ${engine}`, note: "longer is better", ratio: (p) => speedup(p.run[engine]), format: gain, colour: "#2563eb" },
    { title: "Gzipped size", note: "shorter is better", ratio: (p) => share(p.size, "gzip"), format: cost, colour: "#059669" },
    { title: "Compile speed", note: "longer is better", ratio: (p) => speedup(p.compile), format: gain, colour: "#d97706" },
  ].filter(({ ratio }) => programs.some((program) => Number.isFinite(ratio(program))));
  const rows = rowsOf(programs, panels);
  const [width, height] = [labelWidth + panels.length * panelWidth, top + (rows.length + 1) * rowHeight];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...rows.map(({ label, bold }, row) => text(labelWidth - 8, top + row * rowHeight, label, `text-anchor="end"${bold ? ' font-weight="bold"' : ""}`)),
    ...panels.flatMap((panel, index) => drawPanel(panel, index, rows)),
    text(labelWidth, height - 12, `The dashed line is js_of_ocaml ${peer}.`, 'fill="#666"'),
    "</svg>\n",
  ].join("\n");
}
