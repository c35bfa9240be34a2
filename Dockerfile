# One target per service, and one for the command line: docker build --target solver -t ica-solver:1.0.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS source
WORKDIR /src
COPY . .

FROM source AS publish-valuation
RUN dotnet publish services/Ica.Valuation -c Release -o /out/valuation

FROM source AS publish-trainer
RUN dotnet publish services/Ica.Trainer -c Release -o /out/trainer

FROM source AS publish-solver
RUN dotnet publish services/Ica.Solver -c Release -o /out/solver

FROM source AS publish-orchestrator
RUN dotnet publish services/Ica.Orchestrator -c Release -o /out/orchestrator

FROM source AS publish-portal
RUN dotnet publish services/Ica.Portal -c Release -o /out/portal

FROM source AS publish-cli
RUN dotnet publish clients/Ica.Cli -c Release -o /out/cli

# The portal and the command line need ICU. This image has it, unlike the Alpine and plain chiseled ones.
FROM mcr.microsoft.com/dotnet/aspnet:10.0 AS runtime
# Their plots need a font to measure text with.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-dejavu-core && rm -rf /var/lib/apt/lists/*
WORKDIR /app
USER 1654
# The base image's port setting does not apply: each service listens on Ica__Port.
ENV ASPNETCORE_HTTP_PORTS=""

FROM runtime AS valuation
COPY --from=publish-valuation /out/valuation .
ENTRYPOINT ["dotnet", "Ica.Valuation.dll"]

FROM runtime AS trainer
COPY --from=publish-trainer /out/trainer .
ENTRYPOINT ["dotnet", "Ica.Trainer.dll"]

FROM runtime AS solver
COPY --from=publish-solver /out/solver .
ENTRYPOINT ["dotnet", "Ica.Solver.dll"]

FROM runtime AS orchestrator
COPY --from=publish-orchestrator /out/orchestrator .
ENTRYPOINT ["dotnet", "Ica.Orchestrator.dll"]

FROM runtime AS portal
COPY --from=publish-portal /out/portal .
ENTRYPOINT ["dotnet", "Ica.Portal.dll"]

FROM runtime AS cli
COPY --from=publish-cli /out/cli .
ENTRYPOINT ["dotnet", "ica.dll"]
