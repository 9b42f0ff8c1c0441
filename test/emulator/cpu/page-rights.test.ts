import { describeWith } from '../../support/oracles';
import { testCases } from './lab/directed';

const readOnly = (entry) => `call enable_paging; andl $~2,${entry}; mov %cr3,%eax; mov %eax,%cr3`;

describeWith(['gnu', 'qemu'], 'page rights, as in QEMU', () => {
  testCases(
    {
      'ring 3 reads a read-only page but cannot write it, though CR0.WP is clear': {
        mode: 'ring3',
        setup: readOnly('PAGE_TABLE+0x400'),
        body: 'mov $USER_FLAT,%ax; mov %ax,%ds; mov 0x100000,%eax; mov $1,%ebx; mov %eax,0x100000',
        fault: /#PF\(0x7\).*is read-only/,
        ends: { ebx: 1, cr2: 0x100000 },
      },
    },
    { inQemuToo: true },
  );
});
