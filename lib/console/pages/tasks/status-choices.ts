import type { Choices } from '../../parts/fields.tsx';

export const STATUS_CHOICES: Choices = [
  ['', 'Any status'],
  ['ACTIVE,PROCESSING', 'Active'],
  ['MAX-ERRORS-REACHED', 'Halted'],
  ['PAUSED', 'Paused'],
  ['DISABLED', 'Disabled'],
  ['MAX-REPEAT-REACHED', 'Finished'],
];
