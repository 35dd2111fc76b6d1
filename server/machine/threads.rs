//! Threads with a stack deep enough for the parsers.

use std::num::NonZeroUsize;
use std::thread;

use crate::limits;

/// What must be left for the work itself, once a thread has its stack.
const ROOM_FOR_WORK: usize = 512 << 20;

pub fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(limits::STACK_BYTES)
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// How many of `wanted` more threads the address space has room for.
///
/// Under `ulimit -v` a thread may start, and leave so little that the next allocation ends the program.
pub fn room_for(wanted: usize) -> usize {
    // The C library reserves up to half as much again for each thread's heap.
    let for_one = limits::STACK_BYTES + limits::STACK_BYTES / 2;
    let Some(_for_work) = reserve(ROOM_FOR_WORK) else { return 0 };
    let reserved: Vec<_> = (0..wanted).map_while(|_| reserve(for_one)).collect();
    reserved.len()
}

/// The pages are never touched, so they cost no memory.
fn reserve(bytes: usize) -> Option<Vec<u8>> {
    let mut room = Vec::new();
    room.try_reserve_exact(bytes).ok()?;
    Some(std::hint::black_box(room))
}
