package io.qcc.engine;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;

/** Marks a class of tests that run under Lincheck. */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@EnabledOnJre(value = JRE.JAVA_17, disabledReason = "on 25, Lincheck passes faulty programs")
@Timeout(value = 30, unit = TimeUnit.MINUTES)
@Tag("slow")
@interface ModelChecked {}
