import './quotes.css';
import { FlaskConical } from 'lucide-react';
import type { ReactElement } from 'react';

export function Simulated(): ReactElement {
  return (
    <span className="simulated-label" title="Made up by the simulator, and not market data.">
      <FlaskConical aria-hidden /> Simulated
    </span>
  );
}
