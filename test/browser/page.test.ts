import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { delimiter, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { HOST } from '../../local/settings.ts';
import { ROOT } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';

const executablePath =
  process.env.CHROMIUM_PATH ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
if (!executablePath) throw new Error('Install Chromium, or name a Chrome binary in CHROMIUM_PATH.');

const { apiUrl } = await startLocalStack();
const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
afterAll(() => browser.close());

const SCREENS = {
  desktop: { viewport: { width: 1100, height: 800 } },
  phone: { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, isMobile: true, colorScheme: 'dark' },
};

/** Any script, outside request or breach of the policy fails the test. */
async function open(path, screen = SCREENS.desktop, origin = apiUrl) {
  const page = await browser.newPage(screen);
  const complaints = [];
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && complaints.push(message.text()));
  page.on('request', (request) => request.url().startsWith(origin) || complaints.push(request.url()));
  onTestFinished(async () => {
    expect(await page.locator('script').count()).toBe(0);
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(origin + path);
  return page;
}

const screenshot = (page, name) => page.screenshot({ path: join(ROOT, 'screenshots', `${name}.png`), fullPage: true });

test('the keyboard alone solves the first example, at an address that can be shared', async () => {
  const page = await open('/', { ...SCREENS.desktop, javaScriptEnabled: false });
  await screenshot(page, 'empty');
  for (let press = 0; press < 4; press++) await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.waitForURL(`${apiUrl}/?W=9&H=10&seed=86`);
  expect(await page.getByLabel('Least total toll').textContent()).toBe('28207999');
  expect((await page.locator('li').allTextContents()).slice(0, 2)).toEqual(['(0, 0) go north', '(0, 3) go east']);
});

test('one click selects the answer as plain digits, and the links lead to the other forms', async () => {
  const page = await open('/?W=173838&H=165316&seed=1734334');
  await page.locator('output').click();
  expect(await page.evaluate(() => getSelection().toString().trim())).toBe('355273684171');
  await page.getByRole('link', { name: 'SVG' }).click();
  await page.waitForURL(/as=svg/);
  expect(await page.locator('polyline').evaluate((line) => getComputedStyle(line).fill)).toBe('none');
});

test('an error stands beside the form, and what was typed stays, as text', async () => {
  const page = await open('/', SCREENS.phone);
  const typed = '"><script>alert(1)</script>&amp;';
  await page.getByLabel('Y-roads').fill(typed);
  await page.getByRole('button', { name: 'Solve' }).click();
  expect(await page.locator('form').getByRole('alert').textContent()).toContain(`H is "${typed}"`);
  expect(await page.locator('[aria-invalid]').inputValue()).toBe(typed);
  expect(await page.getByLabel('Seed').inputValue()).toBe('86');
  await screenshot(page, 'error');
});

describe('several puzzles', () => {
  const rowsOf = (page) =>
    page.locator('tr').evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));
  const hasHint = (page) =>
    page.locator('.table').evaluate((frame) => getComputedStyle(frame, '::before').height !== '0px');
  const press = (page, name) => page.getByRole('button', { name }).click();

  test.each(Object.entries(SCREENS))(
    'pasted on a %s give a table, whose answers lead to their routes',
    async (name, screen) => {
      const page = await open('/?W=1&H=1&seed=1', screen);
      const text = '\n9 10 86\n173838 165316 1734334\n{"xTolls": [1, 3], "yTolls": [2, 5]}';
      await page.getByLabel('Several puzzles').fill(text);
      await press(page, 'Show a table');
      await page.waitForSelector('table');
      expect(await rowsOf(page)).toEqual([
        ['Answer', 'W', 'H', 'Seed'],
        ['28207999', '9', '10', '86'],
        ['355273684171', '173838', '165316', '1734334'],
        ['16', '2', '2', ''],
      ]);
      expect(await page.locator('textarea').inputValue()).toBe(text);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(screen.viewport.width);
      await screenshot(page, `${name}-table`);
      const styleOf = (selector, property) =>
        page
          .locator(selector)
          .first()
          .evaluate((node, key) => getComputedStyle(node)[key], property);
      expect(await styleOf('td a', 'boxShadow')).toBe('none');
      expect(Number.parseFloat(await styleOf('td:nth-child(3)', 'paddingRight'))).toBeGreaterThan(4);
      expect(await hasHint(page)).toBe(false);
      expect(await page.locator('.table').evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);
      expect(await page.locator('#answers').textContent()).toContain('Click an answer to see its route');
      await page.getByRole('link', { name: '28207999' }).click();
      expect(await page.getByLabel('Least total toll').textContent()).toBe('28207999');
    },
  );

  test('under a header of unknown names have the warning beside them, as text', async () => {
    const page = await open('/', SCREENS.phone);
    await page.getByLabel('Several puzzles').fill('<script>a;<b>Höhe;c\n9;10;86');
    await press(page, 'Show a table');
    const warning = await page.locator('#answers').getByLabel('Warnings').textContent();
    expect(warning).toMatch(/^line 1: "<script>a;<b>Höhe;c" was skipped, and the order W, H, seed was assumed/);
    expect((await rowsOf(page))[1]).toEqual(['28207999', '9', '10', '86']);
    await screenshot(page, 'warning');
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save as CSV')]);
    expect(download.suggestedFilename()).toBe('answers-with-warnings.csv');
  });

  describe.each([
    ['desktop', SCREENS.desktop],
    ['phone', { ...SCREENS.phone, viewport: { width: 375, height: 560 } }],
  ])('from a file, on a %s with no script', (name, screen) => {
    const choose = (page, fileName, buffer) =>
      page.getByLabel('Or a file').setInputFiles({ name: fileName, mimeType: 'text/csv', buffer });
    const show = (page) => Promise.all([page.waitForEvent('load'), press(page, 'Show a table')]);
    async function save(page) {
      const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save as CSV')]);
      return readFileSync(await download.path(), 'utf8');
    }

    test('can be shown and then saved, and so can a second file and typed text after it', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await choose(page, '<b>first.csv', Buffer.from('id;W;H;seed;note\r\n007;9;10;86;"caf\xe9\nnoir"\r\n', 'latin1'));
      await show(page);
      await show(page);
      expect(await page.locator('.shown').textContent()).toMatch(
        /a copy of <b>first.csv until .*If you change that file, choose it again/s,
      );
      expect(await save(page)).toBe('\ufeffid,W,H,seed,note,answer\n007,9,10,86,"café\nnoir",28207999\n');

      await choose(page, 'second.csv.gz', gzipSync('name,W,H,seed\nb,3,4,5'));
      await show(page);
      expect(await page.locator('td a').allTextContents()).toEqual(['8035310']);
      expect(await save(page)).toBe('name,W,H,seed,answer\nb,3,4,5,8035310\n');

      await page.getByLabel('Several puzzles').fill('9 10 86');
      expect(await save(page)).toBe('W,H,seed,answer\n9,10,86,28207999\n');
    });

    test('list each bad row, and once the file is mended and chosen again, no error is left', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await choose(page, 'mine.csv', Buffer.from('id,W,H,seed\na,9,ten,86\nb,9,10,86\nc,0,10,86\nd,9,10,'));
      await show(page);
      expect(await page.getByRole('alert').textContent()).toMatch(
        /^mine.csv .*choose it again.*line 2.*line 4.*line 5/,
      );
      await page.screenshot({ path: join(ROOT, 'screenshots', `${name}-errors.png`) });
      // No copy of the refused file is sent again, and no download can leave the error standing.
      expect(await page.locator('.several button').allTextContents()).toEqual(['Show a table']);
      expect(await page.locator('[type=hidden]').count()).toBe(0);
      await choose(page, 'mine.csv', Buffer.from('id,W,H,seed\na,9,10,86'));
      await show(page);
      expect(await page.getByRole('alert').count()).toBe(0);
      expect(await save(page)).toBe('id,W,H,seed,answer\na,9,10,86,28207999\n');
    });

    test('get advice that the form can take', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      const alert = () => page.getByRole('alert').textContent();
      const two = Buffer.from('id,W,H,seed\na,9,10,86\nW,H,seed,note\n3,4,5,b');
      await page.getByLabel('Several puzzles').fill('9\ufffd10 86');
      await show(page);
      expect(await alert()).toContain('choose the file itself');
      await choose(page, 'two.csv', two);
      await show(page);
      expect(await alert()).toContain('clear the text and choose the file again');
      await page.getByLabel('Several puzzles').fill('');
      await choose(page, 'two.csv', two);
      await show(page);
      expect(await page.locator('table').count()).toBe(2);
      await Promise.all([page.waitForEvent('load'), press(page, 'Save as CSV')]);
      expect(await alert()).toMatch(/different headers.*on its own, or untick "Keep my other columns"$/);
      await page.getByLabel('Keep my other columns').uncheck();
      await choose(page, 'two.csv', two);
      await show(page);
      expect(await save(page)).toBe('W,H,seed,answer\n9,10,86,28207999\n3,4,5,8035310\n');
    });

    test('give way to a new file that is empty', async () => {
      const page = await open('/', { ...screen, javaScriptEnabled: false });
      await choose(page, 'first.csv', Buffer.from('9 10 86'));
      await show(page);
      await choose(page, 'empty.csv', Buffer.of());
      await show(page);
      expect(await page.locator('table').count()).toBe(0);
      expect(await page.getByRole('alert').textContent()).toContain('the input is empty');
    });

    test.each([
      ['id,W,H,seed\nnorth,9,10,86'],
      ['customer,region,W,H,seed\nAcme-Industries,south-west,9,10,86\nb,c,173838,165316,1734334'],
      ['W,H,seed\n1e9,1e9,9007199254740991'],
      [
        'ID,W,H,seed,note\nWWWWWWWWWWWW,9,10,86,see https://example.com/a/very/long/address/with/no/space/in/it\nb,3,4,5',
      ],
      [`W,H,seed${',year'.repeat(30)}\n9,10,86${',2026'.repeat(30)}`],
    ])('have one line for each short row, each value under its name, and the answer in sight (%#)', async (table) => {
      const page = await open('/', screen);
      await choose(page, 'table.csv', Buffer.from(table));
      await show(page);
      await screenshot(page, `${name}-width-${table.length}`);
      const found = await page.locator('.table').evaluate((frame) => {
        const boxOf = (node) => node.getBoundingClientRect();
        const [head, ...rows] = frame.querySelectorAll('tr');
        const isInPlace = (cell) => boxOf(cell).left === boxOf(head.cells[cell.cellIndex]).left;
        return {
          isAligned: rows.every((row) => [...row.cells].every(isInPlace)),
          isOneLine: rows.every((row) => boxOf(row).height < 2 * Number.parseFloat(getComputedStyle(row).lineHeight)),
          isAnswerInSight: rows.every((row) => boxOf(row.cells[0]).right <= boxOf(frame).right),
          pageWidth: document.documentElement.scrollWidth,
        };
      });
      expect(found).toEqual({
        isAligned: true,
        // Only the long address may wrap.
        isOneLine: !table.includes('https://'),
        isAnswerInSight: true,
        pageWidth: screen.viewport.width,
      });
    });

    test.each(['Show a table', 'Save as CSV'])(
      'have their error in sight after %s, with their name',
      async (button) => {
        const page = await open('/', screen);
        await choose(page, '<b>bad.csv', Buffer.from('W,H,seed\n9,x,86'));
        await Promise.all([page.waitForEvent('load'), press(page, button)]);
        expect(await page.getByRole('alert').textContent()).toMatch(/^<b>bad.csv was not answered.*line 2: H is "x"/);
        expect(await page.locator('[aria-invalid]').getAttribute('name')).toBe('file');
        await page.screenshot({ path: join(ROOT, 'screenshots', `${name}-file-error.png`) });
        const { y, height } = await page.getByRole('alert').boundingBox();
        expect([y >= 0, y + height <= screen.viewport.height]).toEqual([true, true]);
      },
    );

    test('show that there is more to scroll to, until there is not', async () => {
      const page = await open('/', screen);
      await choose(page, 'wide.csv', Buffer.from(`W,H,seed${',a long name'.repeat(12)}\n9,10,86`));
      await show(page);
      const frame = page.locator('.table');
      await frame.scrollIntoViewIfNeeded();
      async function hasShadow() {
        const { x, y, width } = await frame.boundingBox();
        // Two spots in the padding above the names: one at the edge, and one in the middle.
        const spotAt = (left) => page.screenshot({ clip: { x: Math.floor(left), y: y + 1, width: 2, height: 2 } });
        return !(await spotAt(x + width - 4)).equals(await spotAt(x + width / 2));
      }
      expect([await hasShadow(), await hasHint(page)]).toEqual([true, true]);
      await frame.evaluate((node) => node.scrollTo(node.scrollWidth, 0));
      expect(await hasShadow()).toBe(false);
    });
  });

  test('in a file that is too large to remember say so', async () => {
    const page = await open('/');
    const buffer = Buffer.from(`9 10 86 # ${randomBytes(1024 * 1024).toString('hex')}`);
    await page.getByLabel('Or a file').setInputFiles({ name: 'large.txt', mimeType: 'text/plain', buffer });
    await press(page, 'Show a table');
    expect(await page.locator('.shown').textContent()).toMatch(/^large.txt is too large .* Choose it again/);
  });

  test('in a file give CSV to save, with no script', async () => {
    const page = await open('/', { ...SCREENS.desktop, javaScriptEnabled: false });
    const buffer = Buffer.from('\ufeffSeed;Width;Height\r\n86;9;10\r\n', 'utf16le');
    await page.getByLabel('Or a file').setInputFiles({ name: 'saved.csv', mimeType: 'text/csv', buffer });
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save as CSV')]);
    expect(download.suggestedFilename()).toBe('answers.csv');
    expect(readFileSync(await download.path(), 'utf8')).toBe('W,H,seed,answer\n9,10,86,28207999\n');
  });

  test.each(Object.entries(SCREENS))(
    'on a %s keep their own columns, as text, while the box is ticked',
    async (name, screen) => {
      const page = await open('/', screen);
      const note = '<script>alert(1)</script> & café';
      await page.getByLabel('Several puzzles').fill(`<b>id,W,H,seed,note\n=1+1,9,10,86,${note}\nb,3,4,5`);
      await press(page, 'Show a table');
      await page.waitForSelector('table');
      expect(await rowsOf(page)).toEqual([
        ['Answer', '<b>id', 'W', 'H', 'seed', 'note'],
        ['28207999', '=1+1', '9', '10', '86', note],
        ['8035310', 'b', '3', '4', '5', ''],
      ]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(screen.viewport.width);
      await screenshot(page, `${name}-columns`);
      const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save as CSV')]);
      expect(readFileSync(await download.path(), 'utf8')).toContain(
        `\ufeff<b>id,W,H,seed,note,answer\n'=1+1,9,10,86,${note},`,
      );

      await page.getByLabel('Keep my other columns').uncheck();
      await press(page, 'Show a table');
      await expect.poll(() => rowsOf(page).catch(() => [])).toContainEqual(['Answer', 'W', 'H', 'Seed']);
      expect(await page.getByLabel('Keep my other columns').isChecked()).toBe(false);
    },
  );

  async function submit(text, width) {
    const page = await open('/', { viewport: { width, height: 700 } });
    await page.getByLabel('Several puzzles').fill(text);
    await press(page, 'Show a table');
    await page.waitForSelector('#answers');
    return page;
  }
  const overflowOf = (page) => page.locator('.table').evaluate((frame) => frame.scrollWidth - frame.clientWidth);

  test.each([1280, 375])('at %i px, a long note wraps, and a number or a short cell does not', async (width) => {
    const note = 'Checked on Monday by the night shift, who found that the north road was closed. '.repeat(3);
    const page = await submit(`note;W;H;seed\n${note};9;10;86\nall clear today;3;4;5`, width);
    await screenshot(page, `long-note-${width}`);
    expect(await overflowOf(page)).toBe(0);
    const wide = await submit(
      `note;W;H;seed;id\n${note};9;10;86;1234 5678 9012 3456 7890 1234\nall clear today;3;4;5;a b`,
      width,
    );
    const wrapped = await wide.locator('td').evaluateAll((cells) =>
      cells
        .filter((cell) => {
          const range = document.createRange();
          range.selectNodeContents(cell);
          return new Set(Array.from(range.getClientRects(), ({ top }) => top)).size > 1;
        })
        .map((cell) => cell.textContent),
    );
    expect(wrapped).toEqual([note]);
  });

  test('a table that is only a little too wide has its shadow at the edge that cuts it', async () => {
    const page = await submit('id,W,H,seed\na,173838,165316,1734334', 375);
    const frame = page.locator('.table');
    await frame.evaluate((node) => {
      node.style.width = `${node.querySelector('table').offsetWidth - 22}px`;
    });
    await screenshot(page, 'small-overflow');
    await frame.scrollIntoViewIfNeeded();
    const { x, y, width } = await frame.boundingBox();
    // These pixels are above the hint's letters, where there is no text.
    const pixelAt = (left) =>
      page.screenshot({ clip: { x: Math.round(x + left), y: Math.ceil(y), width: 1, height: 1 } });
    const [plain, inside, edge] = [await pixelAt(width / 2), await pixelAt(width - 20), await pixelAt(width - 2)];
    expect([await overflowOf(page), inside.equals(plain), edge.equals(plain)]).toEqual([22, true, false]);
  });

  test.each([20, 21])('with %i bad rows, the page says whether there are more than it shows', async (count) => {
    const page = await submit('0 1 1\n'.repeat(count), 1280);
    const paragraphs = await page.locator('#error p').allTextContents();
    expect(paragraphs.slice(20)).toEqual(count > 20 ? ['there are more errors, which are not shown'] : []);
  });

  test.each(['Show a table', 'Save as CSV'])(
    'with a bad line, sent by %s, stay as text beside the error',
    async (button) => {
      const page = await open('/', SCREENS.phone);
      const badLine = '9 10 </textarea><script>alert(1)</script>';
      const text = `9 10 86 # &amp;\n${badLine}`;
      await page.getByLabel('Several puzzles').fill(text);
      await press(page, button);
      const alert = page.locator('form:has(textarea)').getByRole('alert');
      expect(await alert.textContent()).toContain('line 2: seed is "</textarea><script>');
      expect(await alert.locator('code').textContent()).toBe(badLine);
      expect(await page.locator('[aria-invalid]').inputValue()).toBe(text);
      await screenshot(page, 'bad-line');
    },
  );
});

test.each(['/tolls', '/tolls/'])("under a domain's base path %s, every form and link works", async (base) => {
  const mapping = createServer((request, response) => {
    const [, rest] = /^\/tolls\/?(.*)/.exec(request.url) ?? [];
    if (rest === undefined) return response.writeHead(404).end();
    const { method, headers } = request;
    request.pipe(
      forward(`${apiUrl}/${rest}`, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      ),
    );
  }).listen(0, HOST);
  await once(mapping, 'listening');
  onTestFinished(() => mapping.close().closeAllConnections());
  const page = await open(base, SCREENS.desktop, `http://${HOST}:${mapping.address().port}`);
  await page.getByRole('button', { name: 'Solve' }).click();
  await page.waitForSelector('output');
  const links = await page.locator('a').evaluateAll((all) => all.map(({ href }) => href));
  const types = await Promise.all(
    links.map(async (link) => (await fetch(link)).headers.get('content-type')?.split(';')[0]),
  );
  expect(types).toEqual(['application/json', 'text/plain', 'image/svg+xml', 'text/html', 'application/json']);
  await page.getByLabel('Several puzzles').fill('9 10 86');
  await page.getByRole('button', { name: 'Show a table' }).click();
  expect(await page.locator('td a').textContent()).toBe('28207999');
});

test('the policy allows nothing but the two style sheets', async () => {
  const policy = (await fetch(apiUrl)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; style-src( 'sha256-[^']+'){2}; form-action 'self'; base-uri 'none'/);
});

describe.each(Object.entries(SCREENS))('on a %s', (screenName, screen) => {
  test.each([
    ['small', 'W=9&H=10&seed=86'],
    ['single', 'W=1&H=1&seed=9007199254740991'],
    ['full', 'W=16&H=16&seed=86'],
    ['medium', 'W=17&H=40&seed=3'],
    ['large', 'W=173838&H=165316&seed=1734334'],
    ['winding', 'W=998417922&H=998250056&seed=1125274'],
    ['thin', 'W=1000000000&H=2&seed=5'],
    ['wide', 'W=900000000&H=17&seed=9007199254740991'],
    ['huge', 'W=1000000000&H=1000000000&seed=1609087'],
  ])('a %s grid is all in view, and no label is cut off, covered or tiny', async (name, query) => {
    const page = await open(`/?${query}`, screen);
    await screenshot(page, `${screenName}-${name}`);
    const found = await page.evaluate(() => {
      const shown = [...document.querySelectorAll('svg')].filter((svg) => svg.checkVisibility());
      const frame = shown[0].getBoundingClientRect();
      const labels = [...shown[0].querySelectorAll('text')].map((text) => [text, text.getBoundingClientRect()]);
      const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const isBad = ([text, box]) =>
        box.left < frame.left ||
        box.right > frame.right ||
        box.bottom > frame.bottom ||
        box.height < 7 ||
        labels.some(([other, otherBox]) => other !== text && meet(box, otherBox));
      return {
        pageWidth: document.documentElement.scrollWidth,
        picturesInView: frame.left >= 0 && frame.right <= document.documentElement.clientWidth ? shown.length : 0,
        badLabels: labels.filter(isBad).map(([text]) => text.textContent),
        background: getComputedStyle(document.body).backgroundColor,
      };
    });
    const background = screen.colorScheme === 'dark' ? 'rgb(14, 18, 25)' : 'rgb(243, 245, 248)';
    expect(found).toEqual({ pageWidth: screen.viewport.width, picturesInView: 1, badLabels: [], background });
  });
});
