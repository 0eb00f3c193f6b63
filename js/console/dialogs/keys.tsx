import { type Access, AttributeKeys, CdeditError, explainAccess, parseAttributes } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../format.js';
import { account, developmentAccounts, me, type Signatory } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { deriveKeys, isDerived, myKeys, setKeys } from '../state/keys.js';
import { stamp } from '../state/query.js';
import { dialog } from '../state/shell.js';
import { Notice, Spinner } from '../ui/basics.js';
import { Attributes, PolicyTree, useExplanation } from '../ui/policy.js';
import { FileButton, TextField } from './fields.js';
import { Modal, Task } from './task.js';

/** Work that waits for a key. */
interface Purpose {
  access: Access;
  work: VNode;
}

/** The dialog of the work if the loaded key fits, and else the one that gets a key. */
export async function withKey(access: Access | null, work: VNode): Promise<VNode> {
  const keys = myKeys.value;
  if (!access || (keys && (await explainAccess(access, keys.credentials)).satisfied)) return work;
  return <KeyDialog purpose={{ access, work }} />;
}

export function KeyDialog({ purpose }: { purpose?: Purpose }): VNode | null {
  const [holder, keys] = [account.value, myKeys.value];
  const { ledger, overview } = chain();
  const [locked, setLocked] = useState<Uint8Array | null>(null);
  const [passphrase, setPassphrase] = useState('');
  const [error, setError] = useState<string | null>(null);
  const [isReading, setReading] = useState(false);
  if (!holder) return null;

  const load = async (source: File | Uint8Array): Promise<void> => {
    setError(null);
    setReading(true);
    let file: Uint8Array | null = null;
    let read: AttributeKeys | undefined;
    try {
      file = source instanceof File ? new Uint8Array(await source.arrayBuffer()) : source;
      read = await AttributeKeys.read(file, { passphrase: source === locked ? passphrase : undefined });
      read.requireFor(ledger, holder.address);
      setKeys(holder, read);
      setLocked(null);
      if (purpose) dialog.value = await withKey(purpose.access, purpose.work);
    } catch (failure) {
      read?.wipe();
      const isLocked = failure instanceof CdeditError && failure.code === 'passphrase';
      setLocked(isLocked ? file : null);
      if (!isLocked || source === locked) setError(messageOf(failure));
    } finally {
      setPassphrase('');
      setReading(false);
    }
  };
  const ca =
    overview.epochs === 1 ? developmentAccounts.value.find(({ address }) => address === overview.ca) : undefined;
  const isOutdated = keys && stamp(keys.credentials) !== stamp(me.value?.credentials);

  return (
    <Modal title={purpose ? 'This edit needs a key' : 'Your attribute key'}>
      <div class="dialog-body">
        {error !== null && <Notice tone="bad">{error}</Notice>}
        {purpose && <Needed access={purpose.access} />}
        {keys && (
          <div class="field">
            <div class="field-head">
              <span class="label">{isDerived(keys) ? 'Development key' : 'Loaded key'}</span>
              {!isDerived(keys) && (
                <button type="button" class="button small" onClick={() => setKeys(holder, undefined)}>
                  Forget it
                </button>
              )}
            </div>
            <Attributes of={keys.credentials} />
          </div>
        )}
        {isOutdated && (
          <Notice tone="warn">
            The CA has recorded other attributes for you than this key has. The token service goes by the CA's.
          </Notice>
        )}
        <p class="muted">
          The CA makes key files with <code>cdedit ca issue-key</code>. Yours stays in this tab's memory: it is
          never sent or stored, and a reload forgets it.
        </p>
        {locked && (
          <form
            class="unlock"
            onSubmit={(event) => {
              event.preventDefault();
              void load(locked);
            }}
          >
            <TextField
              label="Passphrase of the key file"
              type="password"
              value={passphrase}
              onChange={setPassphrase}
            />
            <button class="button primary" disabled={!passphrase || isReading}>
              {isReading && <Spinner />}Unlock
            </button>
          </form>
        )}
      </div>
      <footer>
        {ca && (
          <button
            type="button"
            class="button"
            onClick={() => (dialog.value = <DevelopmentKeyDialog {...{ holder, ca, purpose }} />)}
          >
            Get a development key
          </button>
        )}
        <FileButton look={locked ? '' : 'primary'} onPick={(file) => void load(file)}>
          Load a key file
        </FileButton>
      </footer>
    </Modal>
  );
}

function Needed({ access }: { access: Access }): VNode {
  const { data } = useExplanation(access, myKeys.value?.credentials ?? null);
  return (
    <div class="field">
      <span class="label">
        {myKeys.value ? 'Your key does not satisfy this policy' : 'It must satisfy this policy'}
      </span>
      <div class="well">{data && <PolicyTree of={data} />}</div>
    </div>
  );
}

function DevelopmentKeyDialog({
  holder,
  ca,
  purpose,
}: {
  holder: Signatory;
  ca: Signatory;
  purpose?: Purpose;
}): VNode {
  const held = me.value?.credentials;
  const quote = (name: string): string => (/^[\w.-]+$/.test(name) ? name : `"${name}"`);
  const [list, setList] = useState(held?.attributes.map(quote).join(', ') ?? '');
  const [identity, setIdentity] = useState(purpose?.access.identity ?? held?.identity ?? '');
  return (
    <Task
      title="Get a development key"
      verb="Issue the key"
      ready={list.trim() !== ''}
      client={ca.client}
      next={purpose && (() => withKey(purpose.access, purpose.work))}
      run={async (client, options) => {
        const credentials = { attributes: await parseAttributes(list), identity: identity.trim() || null };
        await client.setCredentials(holder.address, credentials, options);
        await deriveKeys(holder, credentials);
        return `${holder.name} has a development key.`;
      }}
    >
      {purpose && <Needed access={purpose.access} />}
      <TextField
        label="Attributes"
        value={list}
        onChange={setList}
        placeholder="dpo, eu"
        hint="They replace those that the CA has recorded, which revokes open tokens."
      />
      <TextField label="Identity (optional)" value={identity} onChange={setIdentity} placeholder="acme/eu/ops" />
      <p class="muted">Everyone knows the secrets of a development chain, so this page can act as its CA.</p>
    </Task>
  );
}
