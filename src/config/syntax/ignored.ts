import type { Reading } from "./scope.ts";

const NAMES = `
  accept-buffer-size accept-listen-backlog accept-thread-max accept-thread-min active-wait-time allow-forward-after-flush
  allow-servlet-el alternate-session-url-prefix archive-format async-supported authenticator auto-flush bean
  browser-mapping cache case-insensitive caucho-status character-encoding class-loader class-update-interval classpath
  cluster-port cluster-system-key compile component config-file connection-error-page connection-max context-param
  cookie-http-only dbpool.sql default-context-path dependency dependency-check-interval deploy-mode description
  development-mode-error-page directory-servlet display-name distributable dynamic-server-enable ear-default ear-deploy
  env-entry environment-system-properties error-log group-name header-size-max home-cluster home-server icon idle-time
  ignore-client-disconnect invocation-cache-size java javac jndi-link jsf jsp jsp-config lazy-init lazy-servlet-validate
  listen listener load-on-startup locale-encoding-mapping-list log log-handler logger machine mail management
  memory-free-min metadata-complete min-free-memory module-name multipart-config multipart-form name ordering
  absolute-ordering path-suffix permgen-free-min persistent-store ping port-default protocol redeploy-check-interval
  redeploy-mode reference request-timeout require-file resin-system-auth-key resource run-as run-at secure-host-name
  security-manager security-provider security-role security-role-ref server-header servlet-classloader-hack
  session-config session-cookie session-url-prefix spare-thread-min srun srun-backup srun-host srun-port
  ssl-session-cookie stage startup-mode startup-priority statistics-enable stderr-log stdout-log strict-mapping
  system-property taglib temp-dir transaction-manager url-character-encoding url-length-max user-name version
  work-dir xslt init service-ref message-destination message-destination-ref cipher-suite
`;
const JVM_ONLY = new Set(NAMES.trim().split(/\s+/));
const JVM_FAMILIES =
  /^(jvm|watchdog|thread|keepalive|socket|tcp|ejb|jms|jpa|jca|resource(?!-ro)|rollover|expand|elastic|load-balance|persistence|port-thread|sendfile|cluster-(idle|socket)|web-service|remote|amber)[-.]/;

/** Besides Resin's own tuning, Java beans: `mylib:MyBean` and `resin:StatService`. */
export function isForJvm(name: string): boolean {
  return JVM_ONLY.has(name) || JVM_FAMILIES.test(name) || /:|^[A-Z]/.test(name);
}

/** Lists them in one line, at the first of them. */
export function reportIgnored({ ignored, problems }: Reading): void {
  const [first] = ignored.values();
  const names = [...ignored.keys()].sort().join(", ");
  if (first) problems.info(first, `These settings only make sense on a JVM, and are ignored: ${names}`);
}
