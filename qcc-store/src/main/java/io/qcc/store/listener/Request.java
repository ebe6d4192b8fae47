package io.qcc.store.listener;

import io.qcc.store.wire.Frame;

/** A client's request, which the listener's thread may cancel while the handler's runs it. */
final class Request {
  final Frame frame;
  volatile boolean cancelled;

  Request(Frame frame) {
    this.frame = frame;
  }
}
