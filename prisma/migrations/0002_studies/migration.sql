-- AlterTable
ALTER TABLE "Run" ADD COLUMN     "fingerprint" TEXT,
ADD COLUMN     "forStudy" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "Study" (
    "id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "title" TEXT,
    "status" "RunStatus" NOT NULL,
    "definition" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "source" TEXT,
    "overrides" TEXT[],
    "provenance" JSONB NOT NULL,
    "report" TEXT,
    "digest" TEXT,
    "layout" JSONB,
    "error" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "finishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Study_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "StudyChunk" (
    "studyId" TEXT NOT NULL,
    "index" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "StudyChunk_pkey" PRIMARY KEY ("studyId","index")
);

-- CreateTable
CREATE TABLE "StudyRun" (
    "studyId" TEXT NOT NULL,
    "runId" TEXT NOT NULL,

    CONSTRAINT "StudyRun_pkey" PRIMARY KEY ("studyId","runId")
);

-- CreateIndex
CREATE INDEX "Study_createdAt_id_idx" ON "Study"("createdAt", "id");

-- CreateIndex
CREATE INDEX "Study_hash_idx" ON "Study"("hash");

-- CreateIndex
CREATE INDEX "StudyRun_runId_idx" ON "StudyRun"("runId");

-- CreateIndex
CREATE INDEX "Run_fingerprint_idx" ON "Run"("fingerprint");

-- AddForeignKey
ALTER TABLE "StudyChunk" ADD CONSTRAINT "StudyChunk_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StudyRun" ADD CONSTRAINT "StudyRun_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StudyRun" ADD CONSTRAINT "StudyRun_runId_fkey" FOREIGN KEY ("runId") REFERENCES "Run"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Runs that are already stored can be reused too.
UPDATE "Run"
SET "fingerprint" = encode(sha256(convert_to(concat_ws(' ', "parameterSetHash", "method", "methodVersion", "seed", "options"), 'UTF8')), 'hex')
WHERE "status" = 'SUCCEEDED';
