import { type Access, AttributeKeys, CdeditError, explainAccess, parseAttributes } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import { account, developmentAccounts, type Signatory } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import {
  allMyKeys,
  deriveKeys,
  isDerived,
  type KeyKind,
  kindOf,
  myKeys,
  recorded,
  setKeys,
} from '../state/keys.js';
import { stamp } from '../state/query.js';
import { dialog, openDialog } from '../state/shell.js';
import { Notice, Spinner } from '../ui/basics.js';
import { Attributes, PolicyTree, useExplanation } from '../ui/policy.js';
import { Choices, FileButton, TextField } from './fields.js';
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
  const holder = account.value;
  const { ledger, overview } = chain();
  const [locked, setLocked] = useState<Uint8Array | null>(null);
  const [passphrase, setPassphrase] = useState('');
  const [error, setError] = useState<string | null>(null);
  const [isReading, setReading] = useState(false);
  if (!holder) return null;

  const load = async (source: File | Uint8Array): Promise<void> => {
    setError(null);
    setReading(true);
    const shown = dialog.peek();
    let file: Uint8Array | null = null;
    let read: AttributeKeys | undefined;
    try {
      file = source instanceof File ? new Uint8Array(await source.arrayBuffer()) : source;
      read = await AttributeKeys.read(file, { passphrase: source === locked ? passphrase : undefined });
      read.requireFor(ledger, holder.address);
      setKeys(holder, kindOf(read), read);
      setLocked(null);
      if (purpose && read.readOnly) setError('That key only reads. Load one that edits, or ask the CA for one.');
      else if (purpose && dialog.peek() === shown) await openDialog(() => withKey(purpose.access, purpose.work));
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

  return (
    <Modal title={purpose ? 'This edit needs a key' : 'Your keys'}>
      <div class="dialog-body">
        {error !== null && <Notice tone="bad">{error}</Notice>}
        {purpose && <Needed access={purpose.access} />}
        {allMyKeys.value.map((keys) => (
          <Loaded key={kindOf(keys)} {...{ holder, keys }} />
        ))}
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

function Loaded({ holder, keys }: { holder: Signatory; keys: AttributeKeys }): VNode {
  const [kind, { credentials }] = [kindOf(keys), keys];
  // A key without attributes opens its holder's records, whatever the CA has recorded.
  const isBare = credentials.attributes.length === 0;
  return (
    <>
      <div class="field">
        <div class="field-head">
          <span class="label">
            {isDerived(keys) ? 'Development' : 'Loaded'} {keys.readOnly ? 'read-only key' : 'key'}
          </span>
          {!isDerived(keys) && (
            <button type="button" class="button small" onClick={() => setKeys(holder, kind, undefined)}>
              Forget it
            </button>
          )}
        </div>
        {isBare ? <p class="muted">It opens your own private records.</p> : <Attributes of={credentials} />}
      </div>
      {!isBare && stamp(credentials) !== stamp(recorded(kind)) && (
        <Notice tone="warn">
          The CA has recorded other attributes for you than this key has. Nodes and the token service go by the
          CA's.
        </Notice>
      )}
    </>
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
  const [kind, setKind] = useState<KeyKind>(purpose || recorded('keys') ? 'keys' : 'readOnlyKeys');
  const [typed, setTyped] = useState<string | null>(null);
  const quote = (name: string): string => (/^[\w.-]+$/.test(name) ? name : `"${name}"`);
  const list = typed ?? recorded(kind)?.attributes.map(quote).join(', ') ?? '';
  const [identity, setIdentity] = useState(purpose?.access.identity ?? recorded('keys')?.identity ?? '');
  const edits = kind === 'keys';
  return (
    <Task
      title="Get a development key"
      verb="Issue the key"
      ready={list.trim() !== ''}
      client={ca.client}
      next={purpose && (() => withKey(purpose.access, purpose.work))}
      run={async (client, options) => {
        const attributes = await parseAttributes(list);
        const credentials = { attributes, identity: (edits && identity.trim()) || null };
        await (edits
          ? client.setCredentials(holder.address, credentials, options)
          : client.setReadOnlyKey(holder.address, attributes, options));
        await deriveKeys(holder, edits ? 'keys' : 'readOnlyKeys', credentials);
        return `${holder.name} has a development key.`;
      }}
    >
      {purpose && <Needed access={purpose.access} />}
      {!purpose && (
        <Choices
          label="Kind"
          value={kind}
          onChange={setKind}
          of={{ keys: ['Edits and reads'], readOnlyKeys: ['Only reads'] }}
        />
      )}
      <TextField
        label="Attributes"
        value={list}
        onChange={setTyped}
        placeholder="dpo, eu"
        hint={`They replace those that the CA has recorded${edits ? ', which revokes open tokens' : ''}.`}
      />
      {edits && (
        <TextField label="Identity (optional)" value={identity} onChange={setIdentity} placeholder="acme/eu/ops" />
      )}
      <p class="muted">Everyone knows the secrets of a development chain, so this page can act as its CA.</p>
    </Task>
  );
}
