// The words by which the package's messages give each of the spec's reasons for a refusal.
import assert from 'node:assert/strict';

const KEY_FILES = {
  'wrong-kind': 'is not a CDEdit',
  damaged: 'is cut short or damaged',
};

const RECEIPTS = {
  'wrong-kind': 'the file is no ',
  'newer-version': 'which this release does not read',
  malformed: 'is damaged or was changed',
  'other-body': 'is for another receipt',
  'bad-signature': 'the statement of node .* does not bear',
  surplus: 'a statement too many',
  unsigned: 'no node has signed',
  'record-count': 'a receipt is for 1 to',
  'nothing-erased': 'nothing to prove',
  inconsistent: 'contradicts itself',
  'bad-wipe': 'the wipe of node .* does not bear',
  untrusted: 'which you trust, has not signed',
};

const EXPORTS = {
  lot: 'is empty, or has the nonce of another',
  touched: 'is no longer as it was submitted',
  inheritance: 'whose owner or retention time is not that of the others',
  'not-an-export': 'is not a CDEdit export',
  'unknown-version': 'has format version 4',
  malformed: 'the frame at .* is malformed',
  truncated: 'is cut short',
  trailing: 'goes on after its end',
  'history-hash': 'do not add up to the history hash',
  'authority-hash': 'the authority log does not add up',
  capsule: 'are not those that its digest covers',
  'capsule-missing': 'ciphertext of .* are missing',
  content: 'is no live content',
  'content-author': 'has another author',
  'content-erased': 'which the history has erased',
  'content-undeclared': 'neither holds nor declares',
  'no-envelope': 'is no envelope',
  'out-of-time': 'is dated before',
  'out-of-place': 'does not stand where it says',
  'unknown-fact': 'of a kind that this release does not know',
  'invalid-setting': 'something that the chain refuses',
  epoch: 'are invalid or out of order',
  'retired-epoch': 'is not of the current epoch',
  role: 'its author was no',
  'content-reused': 'is used twice',
  readers: 'the readers of record',
  link: 'does not link to',
  root: 'the root or time of block',
  'block-policy': 'is not sealed under the block policy',
  'empty-edit': 'changes nothing',
  'removal-pending': 'takes only requested removals',
  'over-limit': 'than the limit',
  'not-editable': 'is immutable or was removed',
  'service-key': 'a key that the CA had not named',
  locked: 'is locked by token',
  'token-outlives': 'is still live, though',
  'erasure-token': 'is marked as erasure-only where',
  'token-not-live': 'was not issued, or had ended',
  credentials: 'recorded attributes did not satisfy',
  'wrong-erasure': 'erases other content',
  'erasure-only': 'does other than erase',
  'erasure-undone': 'whose owner asked for its erasure',
  lapsed: 'whose retention time has come',
  held: 'while that is on hold',
  hold: 'cannot be put on hold',
  retention: 'cannot be given this retention time',
  request: 'is not open, or is not what',
  'request-pending': 'has a waiting request already',
  'request-outlives': 'outlives the edit of its record',
  closure: 'cannot have ended as',
  report: 'is answered twice',
  verdict: 'cannot have left the editor at that level',
};

const BY_GROUP = { key_files: KEY_FILES, receipts: RECEIPTS, exports: EXPORTS };

export function wordsOf(group, reason) {
  const [subject, check] = reason.split('/');
  const words = check ? `${subject} \\d+ (of \\w+ \\d+ )?fails the ${check} check` : BY_GROUP[group][reason];
  assert(words, `no words are known for ${reason}`);
  return new RegExp(words, 'i');
}
