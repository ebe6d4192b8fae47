/**
 * The implementation of the scheduler and of its ordered executor. {@link io.qcc.engine.Qcc} makes
 * a scheduler, and all the rest is reached through the interfaces of {@code io.qcc.api}.
 *
 * <p>There is no central lock and no scheduling thread. Each transaction joins a lock-free queue
 * for each of its keys, and finds out by itself whom it must wait for. Its state in the queues is
 * called its <i>claim</i>, and is WAITING, RUNNING or DONE. These invariants hold:
 *
 * <ul>
 *   <li>Of two claims that conflict, at least one finds the other in a queue. It then waits for the
 *       other, or overtakes it and is waited for. So they never run at once.
 *   <li>A claim draws an id at its first conflict, and waits only for a lower id or for a claim
 *       that has started. So waits form no cycle.
 *   <li>DONE is final, and only entries that are DONE are unlinked. So any claim may give up at any
 *       time.
 *   <li>If a thread runs out of stack or heap while it releases a claim, another thread finishes
 *       the release.
 * </ul>
 *
 * <p>For example, T1 and T2 both write keys a and b. T1 joins a's queue first, and T2 joins b's
 * first, so each is behind the other. Suppose that T1 gets the lower id. T2 finds T1 in a's queue,
 * and waits for it. T1 finds T2 in b's queue, still WAITING and with a higher id, so it overtakes
 * T2 and runs. When T1 becomes DONE it wakes T2, which runs next.
 */
@NullMarked
package io.qcc.engine;

// Where to read:
// - The rules are in Protocol, and the state that they act on is in Claim. Begin with those.
// - Queues, Seats and Lanes store the queues. Places is one claim's share of them.
// - A Crowd stands on a list for many that share a key. RangeQueues holds the ranges.
// - Protocol never blocks. Wait is the policy for waiting, and AdmissionControl that for crowding.
// - QueueScheduler and StepwiseTransaction implement the API with these. An AsyncCall takes the
//   same steps with no thread, CallDispatcher moves it along, and AsyncCalls watches it.
// - The ordered executor begins at OrderedThreadPool. A task goes from Backlog and its
//   DependencyGraph to ReadyTasks, and then to an OrderedWorker. It waits in BlockedTasks if a
//   transaction from elsewhere is in its way.
//
// Threads: a transaction runs on the thread that calls. Each ordered executor has its workers, and
// a Sweeper's thread while tasks are blocked. The scheduler has one while asynchronous calls wait,
// which starts helpers if those are held up.
//
// Locks: a transaction that has its turn at once normally takes none. Where locks nest, the one on
// the left is taken first:
// - the monitor of QueueScheduler's set of executors, then Backlog's lock;
// - the monitor of BlockedTasks or of a CallClaim, then that of Sweeper or that of Orphans;
// - any of these, then the monitor of a stripe of RangeChanges.
//
// An assert gives its class a static initializer, and a class whose initializer runs out of
// stack or heap stays unusable. So a class with an assert must be initialized when the scheduler
// or the executor is made: see the list in Engine.

import org.jspecify.annotations.NullMarked;
