import { type ReceiptFile, type VerifiedReceipt, verifyReceipt } from 'cdedit';
import { connection, snapshot } from './chain.js';

export interface CheckedReceipt extends VerifiedReceipt {
  /** The peer id of the console's node, if the receipt was checked against that node's signature. */
  ownNode: string | null;
}

/** Checks a receipt against the nodes that its reader names. With none, it trusts the console's node, if that has signed. */
export async function checkReceipt(file: ReceiptFile, named: string[] = []): Promise<CheckedReceipt> {
  const receipt = await verifyReceipt(file, { trust: named });
  const ledger = named.length === 0 && connection.value === 'online' ? snapshot.value?.ledger : undefined;
  const node = ledger?.chain === receipt.chain ? (await ledger.store.gate().catch(() => null))?.node : undefined;
  if (node === undefined || !receipt.confirmed.includes(node)) return { ...receipt, ownNode: null };
  return { ...(await verifyReceipt(file, { trust: [node] })), ownNode: node };
}
