import { Metrics } from '@aws-lambda-powertools/metrics';
import { perRuntime, type Runtime } from '../../aws/runtime.ts';
import {
  METRIC_DIMENSION,
  METRIC_NAMESPACE,
  METRIC_UNITS,
  type MetricName,
} from '../../model/deployment/telemetry.ts';

const publisher = perRuntime(({ config }) => {
  const metrics = new Metrics({ namespace: METRIC_NAMESPACE });
  // Powertools adds a `service` dimension, which the dashboard and alarms do not name.
  metrics.clearDefaultDimensions();
  metrics.setDefaultDimensions({ [METRIC_DIMENSION]: config.get('DEPLOYMENT') });
  return metrics;
});

/** One invocation's metrics, written in the embedded format: a line for each 100 samples. */
export class Meter {
  readonly #runtime: Runtime;
  readonly #values = new Map<MetricName, number[]>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  count(name: MetricName, amount = 1): void {
    this.#values.set(name, [(this.#values.get(name)?.[0] ?? 0) + amount]);
  }

  has(name: MetricName): boolean {
    return this.#values.has(name);
  }

  sample(name: MetricName, value: number): void {
    this.#values.set(name, [...(this.#values.get(name) ?? []), value]);
  }

  publish(): void {
    if (!this.#values.size) return;
    const metrics = publisher(this.#runtime);
    for (const [name, values] of this.#values) {
      for (const value of values) metrics.addMetric(name, METRIC_UNITS[name], value);
    }
    if (metrics.hasStoredMetrics()) metrics.publishStoredMetrics();
  }
}
