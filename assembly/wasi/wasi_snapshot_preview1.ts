// The WASI imports. AssemblyScript uses this file's name as the name of their module.

export declare function args_sizes_get(count: usize, size: usize): i32;
export declare function args_get(pointers: usize, texts: usize): i32;
export declare function fd_read(fd: i32, vectors: usize, count: i32, read: usize): i32;
export declare function fd_write(fd: i32, vectors: usize, count: i32, written: usize): i32;
export declare function poll_oneoff(from: usize, events: usize, count: i32, ready: usize): i32;
export declare function proc_exit(status: i32): void;
