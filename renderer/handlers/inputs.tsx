import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { Parameter } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import { squeezed } from '../../common/handlers/event.ts';
import { fieldNamed, named } from '../../common/names.ts';
import { connectLabels } from '../../common/sheet/labels.ts';
import { ParameterFields } from '../parameters/ParameterField.tsx';
import { askList } from '../sheet/loading.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { FailureText } from '../ui/FailureText.tsx';

/** The inputs as a query's parameters. The engine has a fresh value for each built-in one that is not about the event. */
export function parametersOf(inputs: Parameter[]): Field[] {
  return inputs.flatMap(({ name, value, from }): Field[] => {
    const isAmbient =
      from === 'built-in' && !/^(?:tablename|eventname|columnname|rownum|cell|json)/.test(squeezed(name));
    return value === undefined || isAmbient ? [] : [[name, value]];
  });
}

/** An input with no list or type of its own borrows those of the sheet's column or parameter of that name. */
function dressed(sheet: Sheet, inputs: Parameter[]): Parameter[] {
  const { data, bar } = sheet.state;
  connectLabels(inputs, askList(sheet));
  return inputs
    .filter(({ from }) => from !== 'built-in')
    .map((input) => {
      const like = named(data.columns, input.name) ?? named(bar, input.name);
      const type = input.type.name === '' && like ? like.type : input.type;
      const value = input.value ?? (input.required ? input.list?.items[0]?.[0] : input.value);
      return {
        ...input,
        type,
        value,
        list: input.list ?? like?.list,
        label: input.label === input.name ? (like?.label ?? input.label) : input.label,
      };
    });
}

interface InputsProps {
  sheet: Sheet;
  title: string;
  inputs: Parameter[];
  /** Gives the inputs again, with the lists that suit these values. */
  refresh(given: Field[]): Promise<Parameter[]>;
}

function InputsDialog({
  sheet,
  title,
  inputs,
  refresh,
  close,
}: InputsProps & { close(given?: Field[]): void }): ReactElement {
  const [shown, setShown] = useState(() => dressed(sheet, inputs));
  const [failure, setFailure] = useState<Failure | null>(null);
  const latest = useRef(shown);
  const body = useRef<HTMLDivElement>(null);
  const show = (parameters: Parameter[]): void => {
    latest.current = parameters;
    setShown(parameters);
  };
  const change = (changes: Field[]): void => {
    const next = latest.current.map((input) =>
      fieldNamed(changes, input.name) === undefined ? input : { ...input, value: fieldNamed(changes, input.name) },
    );
    show(next);
    setFailure(null);
    if (!inputs.some(({ list }) => list)) return;
    refresh(parametersOf(next)).then(
      (fresh) => {
        if (latest.current !== next) return;
        const isOffered = ({ list, value = null }: Parameter): boolean =>
          !list?.strict || list.lookup !== undefined || list.items.some(([key]) => key === value);
        show(
          dressed(
            sheet,
            fresh.map((input) => (isOffered(input) ? input : { ...input, value: null })),
          ),
        );
      },
      (error: unknown) => setFailure(toFailure(error)),
    );
  };
  // A field takes its text as it loses the focus, which the click on Run has only just caused.
  const submit = (): void =>
    void setTimeout(() => body.current?.querySelector('[aria-invalid=true]') || close(parametersOf(latest.current)));
  // What the row has supplied is seldom what the user came to type.
  useEffect(() => {
    const place = shown.findIndex(({ from }) => from !== 'row');
    const timer = setTimeout(() => {
      const field = body.current?.querySelectorAll<HTMLElement>('.parameter :is(input, select)')[place];
      field?.focus();
    });
    return () => clearTimeout(timer);
  }, []);
  const actions = (
    <button type="submit" className="button primary">
      Run
    </button>
  );
  return (
    <Dialog
      title={title}
      actions={actions}
      footnote={failure && <FailureText failure={failure} />}
      onCancel={close}
      onSubmit={submit}
    >
      <div ref={body} className="stack">
        <ParameterFields parameters={shown} onChange={change} onEnter={submit} />
      </div>
    </Dialog>
  );
}

/** Undefined when the user backs out. */
export function askInputs(props: InputsProps): Promise<Field[] | undefined> {
  return showDialog<Field[]>((close) => <InputsDialog {...props} close={close} />);
}
