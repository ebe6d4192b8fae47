/** What the engine and the store share to outlast a full stack or heap. It is not API. */
@NullMarked
package io.qcc.engine.jvm;

import org.jspecify.annotations.NullMarked;
