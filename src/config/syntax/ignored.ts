import type { Reading } from "./scope.ts";

const NAMES = `
  absolute-ordering accept-buffer-size accept-listen-backlog accept-thread-max accept-thread-min active-wait-time
  allow-forward-after-flush allow-servlet-el alternate-session-url-prefix archive-format async-supported auto-flush
  bean browser-mapping cache case-insensitive caucho-status character-encoding cipher-suite class-loader
  class-update-interval classpath cluster-port cluster-system-key compile component config-file connection-error-page
  connection-max context-param cookie-http-only dbpool.sql default-context-path dependency dependency-check-interval
  deploy-mode development-mode-error-page directory-servlet distributable dynamic-server-enable ear-default ear-deploy
  env-entry environment-system-properties error-log group-name header-size-max home-cluster home-server idle-time
  ignore-client-disconnect init invocation-cache-size java javac jndi-link jsf jsp jsp-config lazy-init
  lazy-servlet-validate listen listener load-on-startup locale-encoding-mapping-list log log-handler logger machine
  mail management memory-free-min message-destination message-destination-ref min-free-memory module-name
  multipart-config multipart-form ordering path-suffix permgen-free-min persistent-store ping port-default protocol
  redeploy-check-interval redeploy-mode reference request-timeout require-file resin-system-auth-key resource run-as
  run-at secure-host-name security-manager security-provider security-role security-role-ref server-header service-ref
  servlet-classloader-hack session-config session-cookie session-url-prefix spare-thread-min srun srun-backup
  srun-host srun-port ssl-session-cookie stage startup-mode startup-priority statistics-enable stderr-log stdout-log
  strict-mapping system-property taglib temp-dir transaction-manager url-character-encoding url-length-max user-name
  work-dir xslt
  AdminAuthenticator db-pool proxy-cache smtp.vfs
`;
const JVM_ONLY = new Set(NAMES.trim().split(/\s+/));
const JVM_FAMILIES =
  /^(jvm|watchdog|thread|keepalive|socket|tcp|ejb|jms|jpa|jca|resource(?!-ro)|rollover|expand|elastic|load-balance|persistence|port-thread|sendfile|cluster-(idle|socket)|web-service|remote|amber)[-.]/;

export function isForJvm(name: string): boolean {
  return JVM_ONLY.has(name) || JVM_FAMILIES.test(name);
}

/** A Java object named by its class: `mylib:MyBean` or `resin:StatService`. */
export function isBean(name: string): boolean {
  return /:|^[A-Z]/.test(name);
}

/** Lists them in one line, at the first of them. */
export function reportIgnored({ ignored, problems }: Reading): void {
  const places = [...ignored.values()];
  const [first] = places.filter(({ file }) => file === places[0]?.file).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const names = [...ignored.keys()].sort().join(", ");
  if (first) problems.info(first, `These settings only make sense on a JVM, and are ignored: ${names}`);
}
