// The tables of answers scroll in a box of their own, `.tables`, which is short enough for all of `#answers` and the
// footer to fit the screen. So the link that saves them stays in sight, and so do the column names, which stick to the
// box's top.
//
// The answers stick to the box's left edge, so that scrolling never cuts off their first digits. A cell sticks only
// within its own table, so a table that is narrower than another sticks there too. That needs the box to be a grid.
//
// A shadow marks the right edge while columns are hidden there. It is a background that stands still. A patch of the
// card's colour scrolls with the tables, and covers the shadow at their end. The hint "Scroll sideways" is shown by a
// scroll-driven animation, which a browser runs only if the box can scroll.

export const PAGE_STYLE: string = `
:root{color-scheme:light dark;--back:#f3f5f8;--card:#fff;--ink:#1c2430;--soft:#566173;--line:#d9dee6;--edge:#7c8799;
--accent:#1857c9;--bad:#b3261e;--shade:#1857c9cc}
@media(prefers-color-scheme:dark){:root{--back:#0e1219;--card:#171c25;--ink:#eef1f6;--soft:#a3aebf;--line:#343d4c;
--accent:#7db1ff;--bad:#ff9d94;--shade:#7db1ffcc}}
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
input,button,.button{width:100%;height:2.75rem;border-radius:8px;font:inherit}
input{margin-top:.25rem;padding:0 .75rem;border:1px solid var(--edge);background:none;color:inherit;font-weight:400}
input[aria-invalid],textarea[aria-invalid]{border:2px solid var(--bad)}
button,.button{padding:0 1.75rem;border:0;background:var(--accent);color:var(--card);font-weight:600;cursor:pointer}
textarea{display:block;width:100%;margin-top:.25rem;padding:.5rem .75rem;border:1px solid var(--edge);border-radius:8px;
background:none;color:inherit;resize:vertical}
textarea,code{font:1rem/1.5 ui-monospace,Menlo,Consolas,monospace}
input[type=file]{padding:.5rem}
.several{grid-template-columns:minmax(0,1fr) auto}
.option input{width:1.125rem;height:1.125rem;margin:0 .25rem 0 0;vertical-align:-.1875rem}
.several label:first-of-type,.option,#error{grid-column:1/-1}
#error{color:var(--bad);overflow-wrap:anywhere}
#error p{margin:0 0 .5rem}
#error .next{color:var(--ink);font-weight:600}
code{display:block;margin-top:.25rem;padding-left:.75rem;border-left:3px solid;white-space:pre-wrap}
section#answers{display:grid;grid-template:auto auto minmax(0,1fr)/minmax(0,1fr) auto;gap:.25rem 1rem;align-items:center;
justify-self:center;width:max-content;min-width:100%;max-width:calc(100vw - 4rem);overflow-wrap:anywhere}
@media screen{section#answers{max-height:max(16rem,100svh - 8.5rem)}}
.button{display:grid;place-items:center;text-decoration:none}
section#answers p{grid-column:1/-1;margin:0 0 .25rem;contain:inline-size}
.tables{grid-column:1/-1;align-self:stretch;display:grid;font-size:.875rem;overflow:auto;scroll-padding-top:3rem;
scrollbar-color:var(--edge) var(--line);
background:linear-gradient(var(--card) 0 0) right/.375rem 100% no-repeat local,
linear-gradient(270deg,var(--shade),#0000) right/.375rem 100% no-repeat}
.tables::before{content:"Scroll sideways for more columns →";height:0;overflow:hidden;color:var(--soft);
white-space:nowrap;contain:inline-size;animation:show both;animation-timeline:scroll(nearest x)}
@supports(animation-timeline:scroll()){@keyframes show{from,to{height:1.5em}}}
table{position:sticky;left:0;justify-self:start;border-spacing:0;font-variant-numeric:tabular-nums;white-space:nowrap}
table+table{margin-top:1rem}
thead{position:sticky;top:0;z-index:1;background:var(--back)}
th,td{padding:.375rem .75rem;border-bottom:1px solid var(--line);text-align:left;vertical-align:top}
tr>:first-child{position:sticky;left:0;border-right:2px solid var(--edge);background:var(--back);text-align:right}
.long{min-width:9em;white-space:normal}
output{display:block;font-size:clamp(1.5rem,7vw,2.75rem);font-weight:700;line-height:1.25;user-select:all}
svg{display:block;max-width:100%;height:auto;margin:auto}
svg+svg{display:none}
ol{columns:19rem;margin:.5rem 0 0;padding:0;list-style-position:inside;font-variant-numeric:tabular-nums}
li{padding:.125rem 0;break-inside:avoid}
li::marker{color:var(--soft);font-size:.875rem}
footer{font-size:.875rem}
@media(max-width:44rem){body{padding-top:1.5rem}form{grid-template-columns:1fr 1fr}button,.button{padding:0 .75rem}
.several>*{grid-column:1/-1}.tables{font-size:.8125rem}th,td{padding:.375rem}
section#answers{padding:.75rem .5rem}
svg:not(:last-child){display:none}svg+svg{display:block}}`;
