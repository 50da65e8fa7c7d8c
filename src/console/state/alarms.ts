// Alerts as the operator must see them. One about an aircraft stays until it is acknowledged, even if it has cleared.
import type { AlertEvent } from '../../core/events.js';
import { keepNewest } from '../../core/picture.js';
import { EMERGENCY_MEANINGS } from '../../standard/codes.js';

/** `fault`: from the site monitor. */
export type Severity = 'emergency' | 'watch' | 'fault';

export interface Alarm {
  /** The event that started it. */
  readonly alert: AlertEvent;
  readonly severity: Severity;
  active: boolean;
  acknowledged: boolean;
}

const URGENCY: readonly Severity[] = ['emergency', 'watch', 'fault'];

export function severityOf({ kind }: AlertEvent): Severity {
  if (Object.hasOwn(EMERGENCY_MEANINGS, kind)) return 'emergency';
  return kind === 'watch' ? 'watch' : 'fault';
}

export class Alarms {
  private readonly byId: Map<string, Alarm> = new Map();

  push(alert: AlertEvent): void {
    const known = this.byId.get(alert.id);
    // After a reconnection the daemon repeats what is active, and that needs no second acknowledgement.
    if (known && (!alert.active || known.alert.t === alert.t)) known.active = alert.active;
    else if (alert.active) {
      keepNewest(this.byId, alert.id, { alert, severity: severityOf(alert), active: true, acknowledged: false });
    }
  }

  endAll(): void {
    for (const alarm of this.byId.values()) alarm.active = false;
  }

  acknowledgeAll(): void {
    for (const alarm of this.byId.values()) alarm.acknowledged = true;
  }

  /** Those that are not acknowledged come first, and among them the most urgent. */
  shown(): Alarm[] {
    const rank = (alarm: Alarm): number => URGENCY.indexOf(alarm.severity) + (alarm.acknowledged ? URGENCY.length : 0);
    return [...this.byId.values()]
      .filter(({ active, acknowledged, severity }) => active || (!acknowledged && severity !== 'fault'))
      .sort((a, b) => rank(a) - rank(b) || Number(b.active) - Number(a.active));
  }
}
