# UNTESTED: no test builds or runs this image.
# From the repository's root: docker build -f deploy/Dockerfile -t plm:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /plm

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /plm /plm

# With .NET's default, a busy server can spend as long collecting garbage as on its small solves. This is 64 MB, in hexadecimal.
ENV DOTNET_GCgen0size=4000000
USER $APP_UID
EXPOSE 5050 5051

# It refuses to start unless PLM_TOKEN is set, or --no-auth is added.
ENTRYPOINT ["dotnet", "/plm/plm.dll", "serve", "--host", "0.0.0.0"]
