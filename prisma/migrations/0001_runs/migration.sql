-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "RunStatus" AS ENUM ('QUEUED', 'RUNNING', 'SUCCEEDED', 'FAILED', 'CANCELLED');

-- CreateTable
CREATE TABLE "Model" (
    "id" TEXT NOT NULL,
    "title" TEXT NOT NULL,

    CONSTRAINT "Model_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ParameterSet" (
    "hash" TEXT NOT NULL,
    "modelId" TEXT NOT NULL,
    "canonical" TEXT NOT NULL,
    "parameters" JSONB NOT NULL,

    CONSTRAINT "ParameterSet_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "Run" (
    "id" TEXT NOT NULL,
    "title" TEXT,
    "status" "RunStatus" NOT NULL,
    "modelId" TEXT NOT NULL,
    "parameterSetHash" TEXT NOT NULL,
    "source" TEXT,
    "overrides" TEXT[],
    "request" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "methodVersion" INTEGER,
    "options" TEXT NOT NULL,
    "seed" BIGINT NOT NULL,
    "parentId" TEXT,
    "verdict" TEXT,
    "maxDifference" DOUBLE PRECISION,
    "error" TEXT,
    "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "heartbeatAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "startedAt" TIMESTAMPTZ(3),
    "finishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Run_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Provenance" (
    "runId" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "commit" TEXT,
    "backend" TEXT NOT NULL,
    "precision" TEXT NOT NULL,
    "device" TEXT NOT NULL,
    "threads" INTEGER NOT NULL,
    "runtime" TEXT NOT NULL,
    "platform" TEXT NOT NULL,
    "user" TEXT NOT NULL,
    "host" TEXT NOT NULL,

    CONSTRAINT "Provenance_pkey" PRIMARY KEY ("runId")
);

-- CreateTable
CREATE TABLE "Result" (
    "runId" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "diagnostics" TEXT NOT NULL,
    "layout" JSONB NOT NULL,

    CONSTRAINT "Result_pkey" PRIMARY KEY ("runId")
);

-- CreateTable
CREATE TABLE "ResultChunk" (
    "runId" TEXT NOT NULL,
    "index" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "ResultChunk_pkey" PRIMARY KEY ("runId","index")
);

-- CreateTable
CREATE TABLE "Scalar" (
    "runId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "value" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "Scalar_pkey" PRIMARY KEY ("runId","name")
);

-- CreateIndex
CREATE INDEX "Run_createdAt_id_idx" ON "Run"("createdAt", "id");

-- CreateIndex
CREATE INDEX "Run_modelId_createdAt_id_idx" ON "Run"("modelId", "createdAt", "id");

-- CreateIndex
CREATE INDEX "Run_status_createdAt_id_idx" ON "Run"("status", "createdAt", "id");

-- CreateIndex
CREATE INDEX "Run_parameterSetHash_idx" ON "Run"("parameterSetHash");

-- CreateIndex
CREATE INDEX "Run_parentId_idx" ON "Run"("parentId");

-- CreateIndex
CREATE INDEX "Result_digest_idx" ON "Result"("digest");

-- CreateIndex
CREATE INDEX "Scalar_name_value_idx" ON "Scalar"("name", "value");

-- AddForeignKey
ALTER TABLE "ParameterSet" ADD CONSTRAINT "ParameterSet_modelId_fkey" FOREIGN KEY ("modelId") REFERENCES "Model"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Run" ADD CONSTRAINT "Run_modelId_fkey" FOREIGN KEY ("modelId") REFERENCES "Model"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Run" ADD CONSTRAINT "Run_parameterSetHash_fkey" FOREIGN KEY ("parameterSetHash") REFERENCES "ParameterSet"("hash") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Run" ADD CONSTRAINT "Run_parentId_fkey" FOREIGN KEY ("parentId") REFERENCES "Run"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Provenance" ADD CONSTRAINT "Provenance_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Run"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Result" ADD CONSTRAINT "Result_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Run"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ResultChunk" ADD CONSTRAINT "ResultChunk_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Result"("runId") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Scalar" ADD CONSTRAINT "Scalar_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Result"("runId") ON DELETE CASCADE ON UPDATE CASCADE;
