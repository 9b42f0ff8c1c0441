export * from './elf-file';
export * from './symbol-table';
