import { TABLE_WIDTHS } from './table.ts';

/** A row that is a grid puts its cells on as many lines as they need. */
const WRAP_ROWS = TABLE_WIDTHS.map((width) => `@container(width<${width}ch){.w-${width} tr{display:grid}}`).join('');

export const PAGE_STYLE: string = `
:root{color-scheme:light dark;--back:#f3f5f8;--card:#fff;--ink:#1c2430;--soft:#566173;--line:#d9dee6;--edge:#7c8799;
--accent:#1857c9;--bad:#b3261e;--warn:#8a5a00}
@media(prefers-color-scheme:dark){:root{--back:#0e1219;--card:#171c25;--ink:#eef1f6;--soft:#a3aebf;--line:#343d4c;
--accent:#7db1ff;--bad:#ff9d94;--warn:#f2c265}}
*{box-sizing:border-box}
body{max-width:60rem;margin:0 auto;padding:2.5rem 1rem;background:var(--back);color:var(--ink);
font:1rem/1.5 system-ui,"Segoe UI",Helvetica,Arial,sans-serif}
h1{margin:0;font-size:2rem;letter-spacing:-.02em}
h2{margin:0;font-size:.8125rem;letter-spacing:.06em;text-transform:uppercase;color:var(--soft)}
p{margin:.25rem 0 0}
header p{max-width:42rem}
header p,footer,small{color:var(--soft)}
a{color:var(--accent)}
:focus-visible{outline:3px solid var(--accent);outline-offset:2px}
main{display:grid;grid-template-columns:minmax(0,1fr);gap:1rem;margin:1.5rem 0}
form,section,figure{margin:0;border:1px solid var(--line);border-radius:12px;background:var(--card)}
form,section{padding:1.25rem}
form{display:grid;grid-template-columns:1fr 1fr 1fr auto;gap:.75rem 1rem;align-items:end}
label{font-weight:600}
small{font-weight:400;font-size:.875rem}
input,button{width:100%;height:2.75rem;border-radius:8px;font:inherit}
input{margin-top:.25rem;padding:0 .75rem;border:1px solid var(--edge);background:none;color:inherit;font-weight:400}
input[aria-invalid],textarea[aria-invalid]{border:2px solid var(--bad)}
button{padding:0 1.75rem;border:0;background:var(--accent);color:var(--card);font-weight:600;cursor:pointer}
textarea{display:block;width:100%;margin-top:.25rem;padding:.5rem .75rem;border:1px solid var(--edge);border-radius:8px;
background:none;color:inherit;resize:vertical}
textarea,code{font:1rem/1.5 ui-monospace,Menlo,Consolas,monospace}
input[type=file]{padding:.5rem}
.several{grid-template-columns:minmax(0,1fr) auto auto}
.option input{width:1.125rem;height:1.125rem;margin:0 .25rem 0 0;vertical-align:-.1875rem}
.several label:first-of-type,.option,.shown,#error{grid-column:1/-1}
button[name]{border:1px solid var(--accent);background:none;color:var(--accent)}
.shown{margin:0;color:var(--soft);overflow-wrap:anywhere}
#error{margin:0;color:var(--bad);overflow-wrap:anywhere}
code{display:block;margin-top:.25rem;padding-left:.75rem;border-left:3px solid;white-space:pre-wrap}
.warnings{margin:.5rem 0;padding-left:.75rem;border-left:3px solid;list-style:none;color:var(--warn);overflow-wrap:anywhere}
.table{margin-top:.5rem;container-type:inline-size}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}
tr{grid-template-columns:repeat(auto-fill,minmax(17.5ch,1fr))}
${WRAP_ROWS}.w-wide tr{display:grid}
tbody tr{border-top:1px solid var(--line)}
th,td{padding:.375rem .625ch;text-align:right;overflow-wrap:break-word}
td{white-space:pre-line;vertical-align:top}
.long{min-width:16ch;overflow-wrap:anywhere}
.table+.table{margin-top:1rem}
tr>:last-child{grid-column-end:-1;background:var(--back)}
output{display:block;font-size:clamp(1.5rem,7vw,2.75rem);font-weight:700;line-height:1.25;user-select:all}
svg{display:block;max-width:100%;height:auto;margin:auto}
svg+svg{display:none}
ol{columns:19rem;margin:.5rem 0 0;padding:0;list-style-position:inside;font-variant-numeric:tabular-nums}
li{padding:.125rem 0;break-inside:avoid}
li::marker{color:var(--soft);font-size:.875rem}
footer{font-size:.875rem}
@media(max-width:44rem){body{padding-top:1.5rem}form,.several{grid-template-columns:1fr 1fr}button{padding:0}
.several label{grid-column:1/-1}.table{font-size:.8125rem}#answers{padding:1.25rem .5rem}
svg:not(:last-child){display:none}svg+svg{display:block}}`;
