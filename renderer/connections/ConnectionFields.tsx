import { FolderOpen } from 'lucide-react';
import type { ReactElement } from 'react';
import type { EngineInfo, Profile, Secrets } from '../../common/connection.ts';
import { app } from '../app/state.ts';
import { pickFile } from '../host/files.ts';
import { Checkbox, Field, IconButton, Select } from '../ui/fields.tsx';

export interface FieldsProps {
  profile: Profile;
  secrets: Secrets;
  /** A blank password then keeps the stored one. */
  isSaved: boolean;
  change(change: Partial<Profile>): void;
  changeSecrets(change: Secrets): void;
}

const TLS_MODES = [
  ['auto', 'Verified, except on this computer'],
  ['verify', 'Verified'],
  ['verify-ca', 'Verified, whatever name the certificate bears'],
  ['no-verify', 'Encrypted, but not verified'],
  ['off', 'Off'],
] as const;

export function FileField(props: {
  label: string;
  kind: 'database' | 'key';
  value?: string;
  onChange(path: string | undefined): void;
}): ReactElement {
  const { label, kind, value = '', onChange } = props;
  const browse = async (): Promise<void> => onChange((await pickFile(kind)) ?? (value || undefined));
  return (
    <div className="field-row">
      <Field label={label} value={value} onChange={(path) => onChange(path || undefined)} />
      {app().host?.canPickFiles && <IconButton icon={FolderOpen} label="Browse" onClick={browse} />}
    </div>
  );
}

function PortField(props: {
  label: string;
  value?: number;
  usual: number;
  onChange(port: number | undefined): void;
}): ReactElement {
  const onChange = (text: string): void =>
    props.onChange(Math.min(65535, Number(text.replace(/\D/g, ''))) || undefined);
  return (
    <Field
      label={props.label}
      narrow
      value={String(props.value ?? '')}
      placeholder={String(props.usual)}
      onChange={onChange}
    />
  );
}

function LoginFields({ profile, secrets, isSaved, change, changeSecrets }: FieldsProps): ReactElement {
  return (
    <div className="field-row">
      <Field label="User" value={profile.user ?? ''} onChange={(user) => change({ user })} />
      <Field
        label="Password"
        type="password"
        value={secrets.password ?? ''}
        placeholder={isSaved ? 'Unchanged' : ''}
        onChange={(password) => changeSecrets({ password })}
      />
    </div>
  );
}

export function ServiceFields(props: FieldsProps): ReactElement {
  return (
    <>
      <Field
        label="Service URL"
        value={props.profile.url ?? ''}
        placeholder="https://host/odata/v4/shop/"
        onChange={(url) => props.change({ url })}
      />
      <LoginFields {...props} />
      <p className="muted">
        For a token or OAuth, leave the user empty. You are asked when the service wants a sign-in.
      </p>
    </>
  );
}

export function ServerFields({ engine, ...props }: FieldsProps & { engine: EngineInfo }): ReactElement {
  const { profile, change } = props;
  const tls = profile.tls ?? { mode: 'auto' };
  return (
    <>
      <div className="field-row">
        <Field
          label="Host"
          value={profile.host ?? ''}
          placeholder="localhost"
          onChange={(host) => change({ host: host.trim() })}
        />
        <PortField
          label="Port"
          value={profile.port}
          usual={engine.defaultPort ?? 0}
          onChange={(port) => change({ port })}
        />
        <Field label="Database" value={profile.database ?? ''} onChange={(database) => change({ database })} />
      </div>
      <LoginFields {...props} />
      <details className="section" open={tls.mode !== 'auto' || Boolean(tls.caFile) || undefined}>
        <summary>Encryption (TLS)</summary>
        <Select
          label="TLS"
          value={tls.mode}
          options={TLS_MODES}
          onChange={(mode) => change({ tls: { ...tls, mode } })}
        />
        <FileField
          label="CA certificate"
          kind="key"
          value={tls.caFile}
          onChange={(caFile) => change({ tls: { ...tls, caFile } })}
        />
        <div className="field-row">
          <FileField
            label="Client certificate"
            kind="key"
            value={tls.certFile}
            onChange={(certFile) => change({ tls: { ...tls, certFile } })}
          />
          <FileField
            label="Client key"
            kind="key"
            value={tls.keyFile}
            onChange={(keyFile) => change({ tls: { ...tls, keyFile } })}
          />
        </div>
      </details>
      <SshFields {...props} />
    </>
  );
}

function SshFields({ profile: { ssh }, secrets, isSaved, change, changeSecrets }: FieldsProps): ReactElement {
  return (
    <>
      <Checkbox
        label="Connect through an SSH tunnel"
        checked={ssh !== undefined}
        onChange={(on) => change({ ssh: on ? { host: '', user: '' } : undefined })}
      />
      {ssh && (
        <>
          <div className="field-row">
            <Field
              label="SSH host"
              value={ssh.host}
              required
              onChange={(host) => change({ ssh: { ...ssh, host: host.trim() } })}
            />
            <PortField
              label="SSH port"
              value={ssh.port}
              usual={22}
              onChange={(port) => change({ ssh: { ...ssh, port } })}
            />
            <Field label="SSH user" value={ssh.user} required onChange={(user) => change({ ssh: { ...ssh, user } })} />
          </div>
          <div className="field-row">
            <FileField
              label="Private key"
              kind="key"
              value={ssh.keyFile}
              onChange={(keyFile) => change({ ssh: { ...ssh, keyFile } })}
            />
            <Field
              label={ssh.keyFile ? 'Passphrase' : 'SSH password'}
              type="password"
              value={secrets.sshPassword ?? ''}
              placeholder={isSaved ? 'Unchanged' : ''}
              onChange={(sshPassword) => changeSecrets({ sshPassword })}
            />
          </div>
        </>
      )}
    </>
  );
}
