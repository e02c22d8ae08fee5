// The scheduling priority of worker threads.
#pragma once

namespace kith {

// From now on, each thread that works in a WorkerPool runs `steps` nicer than the caller, so that
// other threads get a processor as soon as they wake. This is one setting for all pools, because
// threads move between pools and cannot take back the priority that they gave up.
void SetWorkerNiceness(int steps);

// For WorkerPool: applies that setting to the calling thread.
void ApplyWorkerNiceness();

}  // namespace kith
