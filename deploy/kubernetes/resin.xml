<!-- The host mapping file of every node. Add a <host> for each name that serves one account. -->
<resin>
  <cluster resource-root="/srv/resource-root" state-directory="/srv/state">
    <http port="8080"/>
    <admin-port>9090</admin-port>
    <admin-address>0.0.0.0</admin-address>
    <!-- Narrow these to your balancer's addresses. -->
    <trusted-proxy>10.0.0.0/8 172.16.0.0/12 192.168.0.0/16</trusted-proxy>
    <!-- Time for the balancer to notice that a stopping node is no longer ready. -->
    <shutdown-delay>5s</shutdown-delay>
    <host id=""/>
  </cluster>
</resin>
