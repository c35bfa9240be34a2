# Needs ICA_SERVICE_KEY, ICA_KEY and ICA_DATABASE_PASSWORD in the environment or in .env: see docs/deployment.md.
x-ports: &ports
  Ica__Host: 0.0.0.0
  Ica__Port: "5000"
  Ica__MetricsPort: "9090"

x-settings: &settings
  <<: *ports
  Ica__ServiceKey: ${ICA_SERVICE_KEY:?set it to a random secret}

x-service: &service
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  stop_grace_period: 35s

x-health: &health
  interval: 10s
  timeout: 8s
  retries: 6

services:
  valuation:
    <<: *service
    build: {context: ., target: valuation}
    environment:
      <<: *settings
      Ica__SolverAddress: http://solver:5000
    healthcheck:
      <<: *health
      test: [CMD, dotnet, Ica.Valuation.dll, --probe]

  trainer:
    <<: *service
    build: {context: ., target: trainer}
    environment: *settings
    healthcheck:
      <<: *health
      test: [CMD, dotnet, Ica.Trainer.dll, --probe]

  solver:
    <<: *service
    build: {context: ., target: solver}
    environment: *settings
    healthcheck:
      <<: *health
      test: [CMD, dotnet, Ica.Solver.dll, --probe]

  orchestrator:
    <<: *service
    build: {context: ., target: orchestrator}
    ports: ["127.0.0.1:5000:5000", "127.0.0.1:8080:8080"]
    depends_on:
      postgres: {condition: service_healthy}
    environment:
      <<: *settings
      Ica__HttpPort: "8080"
      Ica__AuctioneerKey: ${ICA_KEY:?set it to a random secret}
      Ica__JwtIssuer: ${ICA_JWT_ISSUER:-}
      Ica__JwtAudience: ${ICA_JWT_AUDIENCE:-}
      Ica__JwtRoleClaim: ${ICA_JWT_ROLE_CLAIM:-roles}
      Ica__JwtObserverRole: ${ICA_JWT_OBSERVER_ROLE:-}
      Ica__JwtOrganisationClaim: ${ICA_JWT_ORGANISATION_CLAIM:-}
      Ica__SigningKey: ${ICA_SIGNING_KEY:-}
      Ica__Database:
        Host=postgres;Database=ica;Username=ica;Password=${ICA_DATABASE_PASSWORD:?set it to a random secret}
      Ica__ValuationAddress: http://valuation:5000
      Ica__TrainerAddress: http://trainer:5000
      Ica__SolverAddress: http://solver:5000
      Ica__DnsRefreshSeconds: "5"
      Ica__ParallelCalls: "8"
    healthcheck:
      <<: *health
      test: [CMD, dotnet, Ica.Orchestrator.dll, --probe]

  # Starts only with --profile portal, and then needs ICA_PORTAL_KEY.
  portal:
    <<: *service
    profiles: [portal]
    build: {context: ., target: portal}
    ports: ["127.0.0.1:8081:8080"]
    environment:
      <<: *ports
      Ica__HttpPort: "8080"
      Ica__OrchestratorAddress: http://orchestrator:5000
      Ica__DnsRefreshSeconds: "5"
      Ica__PortalKey: ${ICA_PORTAL_KEY:-}
      Ica__PublicAddress: ${ICA_PUBLIC_ADDRESS:-}
      Ica__JwtIssuer: ${ICA_JWT_ISSUER:-}
      Ica__JwtAudience: ${ICA_JWT_AUDIENCE:-}
      Ica__PortalClientId: ${ICA_PORTAL_CLIENT_ID:-}
      Ica__PortalClientSecret: ${ICA_PORTAL_CLIENT_SECRET:-}
      Ica__PortalScopes: ${ICA_PORTAL_SCOPES:-}
    healthcheck:
      <<: *health
      test: [CMD, dotnet, Ica.Portal.dll, --probe]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: ica
      POSTGRES_PASSWORD: ${ICA_DATABASE_PASSWORD:?set it to a random secret}
    volumes: ["data:/var/lib/postgresql/data"]
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, ica]

volumes:
  data: {}
