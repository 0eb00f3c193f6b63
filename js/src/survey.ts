/** How records stand for an erasure. */

import { constants, decide, type Surveyed } from './rules.js';
import type * as T from './types.js';
import type { View } from './view.js';

/** Each record, in the same order, for the holder of the request `asked`. */
export async function survey(view: View, ids: readonly number[], asked?: number): Promise<Surveyed[]> {
  const [requests, isUpgraded] = [await view.requests(), await view.isUpgraded()];
  const asksErasure = new Map(requests.map(({ record, proposal }) => [record, proposal === null]));
  const keeping = await view.keeping(ids);
  const unhindered = (await view.recordsAmong(ids)).map(({ id, version, owner, content, epoch, block }, nth) => {
    const facts = { hasContent: content !== null, asksErasure: asksErasure.get(id) ?? null, isUpgraded };
    const way = decide('way', { ...facts, keeping: keeping[nth] as T.Keeping });
    return { record: id, version, owner, hasContent: facts.hasContent, isMutable: epoch !== null, block, way };
  });

  let surveyed: Surveyed[] = [];
  while (unhindered.length > 0) surveyed.push(...(await withLocks(view, unhindered.splice(0, constants().page))));
  const waiting = await view.waitingTokens();
  const erasureOnly = await view.erasureOnly(waiting.map(({ id }) => id));
  for (const [nth, { id, targets }] of waiting.entries()) {
    if (decide('isInTheWay', id, erasureOnly[nth] ?? false, asked ?? null)) {
      surveyed = decide('contest', surveyed, id, targets);
    }
  }
  return surveyed;
}

async function withLocks(view: View, page: Surveyed[]): Promise<Surveyed[]> {
  // Each lock that is found takes at least one record out of the page.
  for (let turns = page.length; turns > 0; turns -= 1) {
    const records = page.filter(({ way }) => way.kind === 'free').map(({ record }) => record);
    const lock = await view.blocker({ records });
    if (lock === null) break;
    page = decide('contest', page, lock, (await view.token(lock)).targets);
  }
  return page;
}
