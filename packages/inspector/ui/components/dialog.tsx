import { useMutation } from '@tanstack/react-query';
import { X } from 'lucide-react';
import { useId, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { IconButton } from './controls';
import { ErrorNotice } from './states';

interface DialogProps {
  title: string;
  /** Without it, the dialog cannot be dismissed. */
  onClose?: () => void;
  drawer?: boolean | undefined;
  children: ReactNode;
}

/** Modal while it is mounted. The browser keeps the focus inside, and gives it back afterwards. */
export function Dialog({ title, onClose, drawer, children }: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const dialog = ref.current!;
    dialog.showModal();
    return () => dialog.close();
  }, []);
  return (
    <dialog
      ref={ref}
      className={drawer ? 'drawer' : undefined}
      aria-labelledby={titleId}
      onCancel={(event) => {
        if (event.target !== event.currentTarget) return;
        event.preventDefault();
        onClose?.();
      }}
    >
      <h2 id={titleId}>{title}</h2>
      {children}
      {onClose && <IconButton label="Close" icon={X} className="icon close" onClick={onClose} />}
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  onClose: () => void;
  verb: string;
  danger?: boolean | undefined;
  /** The dialog closes when this succeeds, and shows its error otherwise. */
  run: () => Promise<unknown>;
}

export function FormDialog({ verb, danger, run, children, ...dialog }: FormDialogProps): ReactNode {
  const { mutate, error, isPending } = useMutation({ mutationFn: run });
  return (
    <Dialog {...dialog}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          if (!isPending) mutate(undefined, { onSuccess: dialog.onClose });
        }}
      >
        <div className="dialog-body stack">{children}</div>
        <footer>
          <ErrorNotice error={error} />
          <button type="button" onClick={dialog.onClose}>
            Cancel
          </button>
          <button className={danger ? 'danger' : 'primary'} aria-busy={isPending}>
            {verb}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}

interface ConfirmButtonProps extends Omit<FormDialogProps, 'onClose' | 'drawer'> {
  /** The content of the button that opens the dialog. */
  button: ReactNode;
  className?: string;
  label?: string;
}

/** A button that asks before it acts. */
export function ConfirmButton({ button, className, label, ...dialog }: ConfirmButtonProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" className={className} aria-label={label} title={label} onClick={() => setOpen(true)}>
        {button}
      </button>
      {open && <FormDialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}
